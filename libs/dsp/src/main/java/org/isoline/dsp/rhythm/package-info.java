/** The vitals, and the alerts that are judged on them. */
@NullMarked
package org.isoline.dsp.rhythm;

import org.jspecify.annotations.NullMarked;
