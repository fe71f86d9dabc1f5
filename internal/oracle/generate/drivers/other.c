// Linked before the subject, so these definitions win over its weak ones.
int replaced(void) { return 2; }
__attribute__((weak)) int first_weak[2] = {1, 2};
