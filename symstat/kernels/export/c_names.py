"""The names that a C function cannot have: those of standard C's library, of math.h, and gcc's built-ins.

An argument may have them, since it only hides a function that the exported code does not call.
"""

from __future__ import annotations

import re

_MATHEMATICS = """
acos acosh asin asinh atan atan2 atanh cabs cacos cacosh canonicalize carg casin casinh catan catanh cbrt ccos
ccosh ceil cexp cimag clog clog10 conj copysign cos cosh cpow cproj creal csin csinh csqrt ctan ctanh drem erf
erfc exp exp10 exp2 expm1 fabs fdim finite floor fma fmax fmaximum fmaximum_mag fmaximum_mag_num fmaximum_num
fmaxmag fmin fminimum fminimum_mag fminimum_mag_num fminimum_num fminmag fmod frexp fromfp fromfpx gamma
getpayload hypot ilogb isinf isnan j0 j1 jn ldexp lgamma llogb llrint llround log log10 log1p log2 logb lrint
lround modf nan nearbyint nextafter nextdown nexttoward nextup pow pow10 remainder remquo rint round roundeven
scalb scalbln scalbn setpayload setpayloadsig signbit significand sin sincos sinh sqrt tan tanh tgamma
totalorder totalordermag trunc ufromfp ufromfpx y0 y1 yn
"""
_OTHERS = """
abort aligned_alloc alloca asctime at_quick_exit atexit atof atoi atol atoll bcmp bcopy bsearch btowc bzero
calloc clearerr clock ctime dcgettext dgettext difftime div execl execle execlp execv execve execvp exit
fclose feclearexcept fegetenv fegetexceptflag fegetround feholdexcept feof feraiseexcept ferror fesetenv
fesetexceptflag fesetround fetestexcept feupdateenv fflush ffs ffsimax ffsl ffsll fgetc fgetpos fgets fgetwc
fgetws fopen fork fpclassify fprintf fputc fputs fputwc fputws fread free freopen fscanf fseek fsetpos ftell
fwide fwprintf fwrite fwscanf getc getchar getenv gettext getwc getwchar gmtime imaxabs imaxdiv index isalnum
isalpha isascii isblank iscanonical iscntrl isdigit iseqsig isgraph isgreater isgreaterequal isless
islessequal islessgreater islower isnormal isprint ispunct issignaling isspace issubnormal isunordered isupper
iswalnum iswalpha iswblank iswcntrl iswctype iswdigit iswgraph iswlower iswprint iswpunct iswspace iswupper
iswxdigit isxdigit iszero jmp_buf labs ldiv llabs lldiv localeconv localtime longjmp malloc mblen mbrlen
mbrtowc mbsinit mbsrtowcs mbstowcs mbtowc memchr memcmp memcpy memmove mempcpy memset mktime perror
posix_memalign printf putc putchar puts putwc putwchar qsort quick_exit rand realloc remove rename rewind
rindex scanf setbuf setjmp setlocale setvbuf signal signgam snprintf sprintf srand sscanf stderr stdin stdout
stpcpy stpncpy strcasecmp strcat strchr strcmp strcoll strcpy strcspn strdup strerror strfmon strftime strlen
strncasecmp strncat strncmp strncpy strndup strnlen strpbrk strrchr strspn strstr strtod strtof strtoimax
strtok strtol strtold strtoll strtoul strtoull strtoumax strxfrm swprintf swscanf system time timespec_get
tmpfile tmpnam toascii tolower toupper towctrans towlower towupper ungetc ungetwc vfprintf vfscanf vfwprintf
vfwscanf vprintf vscanf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf wcrtomb wcscat wcschr
wcscmp wcscoll wcscpy wcscspn wcsftime wcslen wcsncat wcsncmp wcsncpy wcspbrk wcsrchr wcsrtombs wcsspn wcsstr
wcstod wcstof wcstoimax wcstok wcstol wcstold wcstoll wcstombs wcstoul wcstoull wcstoumax wcsxfrm wctob wctomb
wctrans wctype wmemchr wmemcmp wmemcpy wmemmove wmemset wprintf wscanf
"""
_NARROWING = "(d|f|f32x?|f64x?)(add|sub|mul|div|fma|sqrt)"
_PRECISION = "(f|l|[fd](16|32|64|128)x?)?"
_LIBRARY = re.compile(
    f"({'|'.join([*_MATHEMATICS.split(), _NARROWING])}){_PRECISION}(_r)?"
    f"|({'|'.join(_OTHERS.split())})(_unlocked)?"
    r"|(float|double|size|ptrdiff|wchar|time|clock|l*div|fenv|fpos|u?int\w*)_t"
)


def function_name(name: str) -> str:
    """The name itself, or with an underscore after it if the library has it."""
    return f"{name}_" if _LIBRARY.fullmatch(name) else name
