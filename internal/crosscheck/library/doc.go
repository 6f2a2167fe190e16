// Package library tests the built-in C and C++ libraries against glibc and libstdc++.
//
// TestAgreesWithNativeRuns generates programs from the statements in testdata/themes, and runs each natively under
// AddressSanitizer, UndefinedBehaviorSanitizer and _GLIBCXX_DEBUG. What fails there must have a fault, and what
// a native run prints must be among the outcomes of a search. It takes a quick seeded sample. For a campaign:
//
//	go test ./internal/crosscheck/library -run Native -programs 2000 -seed 7 -timeout 1h
//
// TestPlantedFaults checks the programs in testdata/planted, which have one fault each, and
// TestHarnessesOfOtherVerifiers those in testdata/harnesses.
package library
