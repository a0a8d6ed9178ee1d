"""jplt's commands as functions. They run the program, so nothing here knows any mathematics or any rule of it."""
