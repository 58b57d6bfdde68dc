/** ISHNE Holter files. */
@NullMarked
package org.isoline.formats.ishne;

import org.jspecify.annotations.NullMarked;
