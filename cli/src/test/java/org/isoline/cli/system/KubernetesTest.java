package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.KubernetesResource;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.isoline.cli.local.LocalSystem;
import org.isoline.service.Service;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.Yaml;

/** The manifests, against Kubernetes' own model and against the services. */
class KubernetesTest {
    private static final Path FOLDER = Path.of("../deploy/kubernetes");

    @Test
    void eachServiceHasAWorkloadWithProbesAndResourcesAndNoKeyIsMisspelt() throws Exception {
        List<?> resources = (List<?>) new Yaml()
                .<Map<?, ?>>load(Files.readString(FOLDER.resolve("kustomization.yaml")))
                .get("resources");
        assertThat(resources).hasSameSizeAs(LocalSystem.SERVICES);

        for (Service service : LocalSystem.SERVICES) {
            assertThat(resources.contains(service.name() + ".yaml")).isTrue();
            List<Object> objects = Arrays.stream(Files.readString(FOLDER.resolve(service.name() + ".yaml"))
                            .split("---\n"))
                    .map(KubernetesTest::parse)
                    .toList();
            assertThat(unknownKeys(objects)).isEmpty();

            boolean stage = LocalSystem.STAGES.stream()
                    .anyMatch(definition -> definition.name().equals(service.name()));
            PodTemplateSpec pod = stage
                    ? ((StatefulSet) objects.get(0)).getSpec().getTemplate()
                    : ((Deployment) objects.get(0)).getSpec().getTemplate();
            Container container = pod.getSpec().getContainers().get(0);
            assertThat(container.getArgs())
                    .containsExactly("serve", service.name(), "--port", Integer.toString(service.defaultPort()));
            assertThat(container.getPorts().get(0).getContainerPort()).isEqualTo(service.defaultPort());
            assertThat(container.getLivenessProbe().getHttpGet().getPath()).isEqualTo("/health/liveness");
            assertThat(container.getReadinessProbe().getHttpGet().getPath()).isEqualTo("/health/readiness");
            assertThat(container.getResources().getLimits()).containsKey("memory");
            assertThat(container.getEnv().stream()
                            .anyMatch(variable -> variable.getName().equals("ISOLINE_INSTANCE_ID")))
                    .isEqualTo(stage);
            assertThat(((io.fabric8.kubernetes.api.model.Service) objects.get(1))
                            .getSpec()
                            .getSelector())
                    .isEqualTo(pod.getMetadata().getLabels());
        }
    }

    @Test
    void aMisspeltKeyWouldBeFound() throws Exception {
        String misspelt = Files.readString(FOLDER.resolve("filter.yaml"))
                .split("---\n", 2)[0]
                .replace("livenessProbe", "lifenessProbe");

        assertThat(unknownKeys(parse(misspelt))).containsExactly("lifenessProbe");
    }

    private static Object parse(String yaml) {
        return new KubernetesSerialization().unmarshal(yaml, KubernetesResource.class);
    }

    private static List<Object> unknownKeys(Object node) throws IllegalAccessException {
        List<Object> keys = new ArrayList<>();
        if (node instanceof Collection<?> items) {
            for (Object item : items) {
                keys.addAll(unknownKeys(item));
            }
        } else if (node instanceof KubernetesResource) {
            for (Field field : node.getClass().getDeclaredFields()) {
                field.setAccessible(true);
                keys.addAll(
                        field.getName().equals("additionalProperties")
                                ? ((Map<?, ?>) field.get(node)).keySet()
                                : unknownKeys(field.get(node)));
            }
        }
        return keys;
    }
}
