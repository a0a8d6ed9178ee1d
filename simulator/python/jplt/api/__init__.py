"""jplt's commands as functions. They run the program, so nothing here knows any mathematics or any rule of it."""

FUNCTION_SUFFIX = ".jplt-function"  # of the file that holds a function, for the program
