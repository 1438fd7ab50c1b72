# Reads `nm` on static libraries, and writes as C a stand-in for each symbol that they need from a library that no job
# uses: libcups' TLS, Kerberos and DNS-SD, and MuPDF's JavaScript. Loading those takes longer than making a label.

BEGIN {
    print "#include <stdio.h>\n#include <stdlib.h>\n"
    print "#pragma GCC visibility push(hidden)"
    print "#define LEFT_OUT(name) _Noreturn void name(void); void name(void) { left_out(#name); }\n"
    print "static inline _Noreturn void left_out(const char *name)\n{"
    print "    (void)fprintf(stderr, \"ERROR: %s is left out of this build of dotpitch; please report this\\n\", name);"
    print "    abort();\n}\n"
}

$1 == "U" && $2 ~ /^(gnutls|gss|GSS|avahi|js)_/ && !seen[$2]++ { print "LEFT_OUT(" $2 ")" }
