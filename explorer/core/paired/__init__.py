"""The paired de Bruijn graph: libraries, threading, gluing, and its verdicts on the plain one."""
