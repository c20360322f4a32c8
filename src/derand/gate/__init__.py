"""The one gate for input. It reads an object as its author meant it, or says why not.

What comes out is checked arrays, which kernels trust. File readers use the same rules.
"""
