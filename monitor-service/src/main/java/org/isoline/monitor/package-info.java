/** The monitor service: the topics to the ward's web page and a read API. */
@NullMarked
package org.isoline.monitor;

import org.jspecify.annotations.NullMarked;
