// CinK needs no includes and no "std::". What is not here is found as any missing name of the library is.
#include <assert.h>
#include <iostream>
#include <mutex>
#include <thread>

using namespace std;
