// Standard error is dropped.
#include <stdio.h>
#include <stdlib.h>

#define warn(...) ({ fprintf(stderr, __VA_ARGS__); (void)0; })
#define warnx warn
#define err(status, ...) (warn(__VA_ARGS__), exit(status))
#define errx err
