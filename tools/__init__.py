"""What generates the schemas and the manual. It is no part of the installed package."""
