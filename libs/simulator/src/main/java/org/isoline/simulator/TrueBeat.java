package org.isoline.simulator;

/** The marks of a simulated beat, in samples and their fractions. */
public record TrueBeat(double qrsOnset, double r, double qrsEnd, double tPeak, double tEnd, boolean ectopic) {}
