// Stands in for the Uno R4's watchdog library.
extern struct Watchdog {
  int begin(uint32_t milliseconds);
  void refresh();
} WDT;
