/** Files that are unpacked, within a bound, before they are read: gzip, zip and xlsx. */
@NullMarked
package org.isoline.formats.archive;

import org.jspecify.annotations.NullMarked;
