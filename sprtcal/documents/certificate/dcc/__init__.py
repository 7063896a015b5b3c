"""The Digital Calibration Certificate: PTB's DCC 3.3.0, with values in D-SI 2.2.1."""
