/** The archive's folder: how recordings are written to it, read from it and removed. docs/archive.md has the layout. */
@NullMarked
package org.isoline.storage;

import org.jspecify.annotations.NullMarked;
