/** Alerts, from the filtered signal and its beats. */
@NullMarked
package org.isoline.dsp.alert;

import org.jspecify.annotations.NullMarked;
