package org.isoline.formats;

import java.util.List;
import java.util.OptionalLong;

/**
 * What a recording holds.
 *
 * @param length the samples in each lead, if that is known before reading
 * @param calibrated false if the values are raw counts that only pass for microvolts
 */
public record SignalInfo(double rateHz, List<String> leads, OptionalLong length, boolean calibrated) {}
