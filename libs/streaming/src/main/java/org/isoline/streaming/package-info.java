/** Settings, and the connection to Kafka. */
@NullMarked
package org.isoline.streaming;

import org.jspecify.annotations.NullMarked;
