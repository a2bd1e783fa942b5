// Compiles the AssemblyScript kernels, and embeds the bytes in a module so that the solver reads no file.
