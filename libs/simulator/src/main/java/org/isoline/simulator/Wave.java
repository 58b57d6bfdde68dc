package org.isoline.simulator;

/**
 * One deflection of the heart's electrical vector. It is exactly zero outside its borders, so the true marks are exact.
 * Times are in seconds, and the vector is in microvolts: to the left, downwards and to the front.
 */
record Wave(double onset, double peak, double end, double left, double down, double front) {
    double shapeAt(double seconds) {
        if (seconds <= onset || seconds >= end) {
            return 0;
        }
        double distance = seconds < peak ? (peak - seconds) / (peak - onset) : (seconds - peak) / (end - peak);
        // Between a cosine and its square: round at the top, with a foot that can still be told from the isoline.
        double cosine = StrictMath.cos(Math.PI / 2 * distance);
        return cosine * Math.sqrt(cosine);
    }

    double along(double[] axis) {
        return left * axis[0] + down * axis[1] + front * axis[2];
    }
}
