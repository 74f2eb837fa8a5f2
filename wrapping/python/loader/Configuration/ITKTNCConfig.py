"""Tells ITK's loader of a module without classes. Its functions are listed beside this file."""

depends: tuple[str, ...] = ()
