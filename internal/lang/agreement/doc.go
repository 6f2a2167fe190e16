// Package agreement holds only tests: on generated IMP and BPLC programs, the
// big-step evaluator, the reference machine, the fast machine and the generated
// Python must all agree. It also has the benchmark of run against CPython.
package agreement
