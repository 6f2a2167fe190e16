// want: memory
#include <stdlib.h>
#include <string.h>
char *duplicate(const char *s) { return strcpy(malloc(strlen(s)), s); }
int main(void) { free(duplicate("abc")); }
