/** The library's public API. Its sub-packages are internal, and may change in any release. */
@NullMarked
package org.isoline.dsp;

import org.jspecify.annotations.NullMarked;
