"""Plain results as text, HTML, JUnit XML and workbooks."""
