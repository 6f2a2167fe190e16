// want: misuse
#include <iostream>
#include <thread>
int main() { std::thread t([] { std::cout << "hello from " << std::this_thread::get_id() << "\n"; }); }
