package org.isoline.service;

import io.micronaut.http.HttpResponse;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.isoline.schemas.SchemaVersion;

/** Every version of every schema, for devices and consumers that cannot work our fingerprints out. */
@Controller("/v1/schemas")
final class SchemaController {
    @Get
    List<Map<String, Object>> all() {
        return SchemaVersion.all().stream().map(SchemaController::entry).toList();
    }

    @Get("/{name:[^/]+}")
    HttpResponse<?> one(String name) {
        return SchemaVersion.find(name)
                .<HttpResponse<?>>map(version -> HttpResponse.ok(version.json())
                        .contentType(MediaType.APPLICATION_JSON_TYPE)
                        .header("Avro-Header", version.header()))
                .orElseGet(() -> Problem.response(
                        HttpStatus.NOT_FOUND, "there is no such topic, header or fingerprint; /v1/schemas lists them"));
    }

    private static Map<String, Object> entry(SchemaVersion version) {
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("topic", version.topic());
        entry.put("record", version.schema().getName());
        entry.put("version", version.number());
        entry.put("fingerprint", version.fingerprint());
        entry.put("header", version.header());
        return entry;
    }
}
