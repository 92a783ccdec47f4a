/* The programs handle none of the board's interrupts. */
