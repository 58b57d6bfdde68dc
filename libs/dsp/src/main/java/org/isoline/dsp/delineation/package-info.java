/** The borders of the QRS complex and the end of the T wave. */
@NullMarked
package org.isoline.dsp.delineation;

import org.jspecify.annotations.NullMarked;
