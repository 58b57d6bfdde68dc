/** Saving and restoring of state. */
@NullMarked
package org.isoline.dsp.state;

import org.jspecify.annotations.NullMarked;
