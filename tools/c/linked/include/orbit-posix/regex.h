/* With this folder on the include path, #include <regex.h> gives orbit-regex. */
#ifndef ORBIT_REGEX_POSIX_NAMES
#define ORBIT_REGEX_POSIX_NAMES
#endif
#include "../orbit_regex.h"
