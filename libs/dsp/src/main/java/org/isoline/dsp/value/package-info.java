/** Values that are no part of the public API. */
@NullMarked
package org.isoline.dsp.value;

import org.jspecify.annotations.NullMarked;
