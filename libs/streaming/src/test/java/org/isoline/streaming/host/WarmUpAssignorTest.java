package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.streams.processor.TaskId;
import org.apache.kafka.streams.processor.assignment.ApplicationState;
import org.apache.kafka.streams.processor.assignment.AssignmentConfigs;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsAssignment;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsAssignment.AssignedTask;
import org.apache.kafka.streams.processor.assignment.KafkaStreamsState;
import org.apache.kafka.streams.processor.assignment.ProcessId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Instances come and go at random. A standby is taken to have caught up by the next round. */
class WarmUpAssignorTest {
    /** Within the acceptable lag, which must not spare a new instance its warm-up. */
    private static final long WHOLE_CHANGELOG = 1500;

    private final Map<ProcessId, KafkaStreamsAssignment> group = new HashMap<>();

    @ParameterizedTest
    @CsvSource({"1,1", "4,0", "6,1", "7,2", "24,1"})
    void theGroupEndsBalancedAndNoTaskGoesWhereItsStateIsNotWhileItIsElsewhere(int partitions, int standbys) {
        Random random = new Random(partitions);
        List<TaskId> tasks =
                IntStream.range(0, partitions).mapToObj(p -> new TaskId(0, p)).toList();
        for (int change = 0; change < 100; change++) {
            if (group.size() < 2 || (group.size() < 6 && random.nextBoolean())) {
                ProcessId id = new ProcessId(new UUID(random.nextLong(), 0));
                group.put(id, KafkaStreamsAssignment.of(id, Set.of()));
            } else {
                group.remove(List.copyOf(group.keySet()).get(random.nextInt(group.size())));
            }
            for (int round = 1; rebalance(tasks, standbys); round++) {
                assertThat(round).isLessThan(4);
            }

            assertThat(group.values())
                    .allSatisfy(one -> assertThat(
                                    tasksOf(one, AssignedTask.Type.ACTIVE).size())
                            .isBetween(partitions / group.size(), (partitions + group.size() - 1) / group.size()));
            assertThat(group.values().stream().flatMap(one -> tasksOf(one, AssignedTask.Type.STANDBY).stream()))
                    .hasSize(partitions * Math.min(standbys, group.size() - 1));
        }
    }

    /** Returns whether another round is asked for. */
    private boolean rebalance(List<TaskId> tasks, int standbys) {
        Map<ProcessId, KafkaStreamsAssignment> before = Map.copyOf(group);
        ApplicationState application = fake(
                ApplicationState.class,
                Map.of(
                        "allTasks", args -> tasks.stream().collect(Collectors.toMap(task -> task, task -> task)),
                        "assignmentConfigs", args -> new AssignmentConfigs(2000L, 2, standbys, 60_000L, List.of()),
                        "kafkaStreamsStates",
                                args -> before.values().stream()
                                        .collect(Collectors.toMap(
                                                KafkaStreamsAssignment::processId, WarmUpAssignorTest::stateOf))));
        new WarmUpAssignor().assign(application).assignment().forEach(one -> group.put(one.processId(), one));

        assertThat(group.values().stream().flatMap(one -> tasksOf(one, AssignedTask.Type.ACTIVE).stream()))
                .containsExactlyInAnyOrderElementsOf(tasks);
        group.forEach((id, now) -> assertThat(tasksOf(now, AssignedTask.Type.ACTIVE))
                .allMatch(task -> before.get(id).tasks().containsKey(task)
                        || before.values().stream().noneMatch(one -> one.tasks().containsKey(task))));
        return group.values().stream()
                .anyMatch(one -> one.followupRebalanceDeadline().isPresent());
    }

    private static KafkaStreamsState stateOf(KafkaStreamsAssignment last) {
        return fake(
                KafkaStreamsState.class,
                Map.of(
                        "processId", args -> last.processId(),
                        "numProcessingThreads", args -> 1,
                        "previousActiveTasks", args -> tasksOf(last, AssignedTask.Type.ACTIVE),
                        "previousStandbyTasks", args -> tasksOf(last, AssignedTask.Type.STANDBY),
                        "lagFor",
                                args -> tasksOf(last, AssignedTask.Type.ACTIVE).contains((TaskId) args[0])
                                        ? -2L
                                        : last.tasks().containsKey((TaskId) args[0]) ? 50L : WHOLE_CHANGELOG));
    }

    private static Set<TaskId> tasksOf(KafkaStreamsAssignment assignment, AssignedTask.Type type) {
        return assignment.tasks().values().stream()
                .filter(task -> task.type() == type)
                .map(AssignedTask::id)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static <T> T fake(Class<T> type, Map<String, Function<Object[], Object>> answers) {
        return type.cast(Proxy.newProxyInstance(
                type.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, args) -> answers.get(method.getName()).apply(args)));
    }
}
