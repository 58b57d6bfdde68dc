/** The methods that can be chosen, their parameters, and the profiles. */
@NullMarked
package org.isoline.dsp.catalogue;

import org.jspecify.annotations.NullMarked;
