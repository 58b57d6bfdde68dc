/** Reads recordings from files. */
@NullMarked
package org.isoline.formats;

import org.jspecify.annotations.NullMarked;
