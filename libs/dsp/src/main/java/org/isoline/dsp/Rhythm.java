package org.isoline.dsp;

/** What the heart is doing. Later releases add to it. Stored by name. */
public enum Rhythm {
    /** The signal is unreadable, there are too few beats yet, or the pipeline has no rhythm step. */
    UNKNOWN,
    /** Conducted beats, most of them after a P wave. */
    SINUS,
    /** Conducted beats whose P waves are absent or too faint to find, without atrial fibrillation. */
    SUPRAVENTRICULAR,
    ATRIAL_FIBRILLATION,
    PACED,
    /** Mostly ventricular beats, but no tachycardia of them. */
    VENTRICULAR,
    VENTRICULAR_TACHYCARDIA,
    /** Flutter too. */
    VENTRICULAR_FIBRILLATION,
    ASYSTOLE
}
