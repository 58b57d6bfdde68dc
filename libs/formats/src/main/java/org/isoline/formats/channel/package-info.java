/** What every file format gives: its channels as they are stored, before any becomes a lead. */
@NullMarked
package org.isoline.formats.channel;

import org.jspecify.annotations.NullMarked;
