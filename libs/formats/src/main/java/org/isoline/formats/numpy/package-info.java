/** NumPy's .npy files. */
@NullMarked
package org.isoline.formats.numpy;

import org.jspecify.annotations.NullMarked;
