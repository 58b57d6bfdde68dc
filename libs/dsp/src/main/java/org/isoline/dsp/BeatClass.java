package org.isoline.dsp;

/** Where a beat comes from, in the letters of ANSI/AAMI EC57. Stored by name. */
public enum BeatClass {
    /** The patient's own conducted beat, with a bundle branch block or in atrial fibrillation too. */
    N,
    /** Supraventricular ectopic. */
    S,
    /** Ventricular. */
    V,
    /** A fusion of a ventricular and a conducted beat. */
    F,
    /** Paced. */
    P,
    /** Unknown. */
    Q
}
