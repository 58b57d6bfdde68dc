package org.isoline.monitor;

import java.time.Duration;
import org.isoline.streaming.Settings;

/**
 * What bounds the monitor's memory.
 *
 * @param historySeconds how much of each bed's signal is kept, if {@code sampleBytes} allows
 * @param sampleBytes for the samples of all beds together
 * @param forgetAfter how long a bed without news or alerts stays in the ward
 */
record MonitorLimits(int historySeconds, long sampleBytes, int maxBeds, Duration forgetAfter) {
    static MonitorLimits from(Settings settings) {
        long quarterOfHeapMb = Math.max(1, Runtime.getRuntime().maxMemory() >> 22);
        return new MonitorLimits(
                (int) settings.whole("monitor.history-seconds", 120, 15, 3600),
                settings.whole("monitor.memory-mb", Math.min(256, quarterOfHeapMb), 1, 1 << 20) << 20,
                (int) settings.whole("monitor.max-beds", 10_000, 1, 1_000_000),
                Duration.ofMinutes(settings.whole("monitor.forget-minutes", 15, 1, 100_000)));
    }
}
