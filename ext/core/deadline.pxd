cimport cython


@cython.final
cdef class Deadline:
    cdef double end
    cdef readonly bint cancelled

    cdef int expired(self) except -1 nogil
