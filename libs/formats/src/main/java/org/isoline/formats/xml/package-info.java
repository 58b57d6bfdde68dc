/** What the XML formats share. */
@NullMarked
package org.isoline.formats.xml;

import org.jspecify.annotations.NullMarked;
