package org.isoline.streaming.host;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.streams.StreamsConfig;
import org.isoline.streaming.ServiceException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Names each stream thread's transactions after its member of the group. A killed instance leaves one open, which holds
 * its successor and all readers up until it times out. With these names it ends sooner: when an instance of the same name
 * starts, or when the group has dropped the member.
 */
final class MemberTransactions {
    private static final Logger LOG = LoggerFactory.getLogger(MemberTransactions.class);

    private final StreamsConfig config;
    private final String group;
    private final String prefix;

    MemberTransactions(StreamsConfig config) {
        this.config = config;
        this.group = config.getString(StreamsConfig.APPLICATION_ID_CONFIG);
        this.prefix = group + "-member-";
    }

    /** The id in place of the one that Kafka Streams has made up, which ends with the thread's number. */
    String idFor(String madeUp) {
        int thread = Integer.parseInt(madeUp.substring(madeUp.lastIndexOf('-') + 1));
        Map<String, Object> consumer = config.getMainConsumerConfigs(group, group, thread);
        return prefix + consumer.get("group.instance.id");
    }

    /** Aborts the open transactions of those who are members no more. They could not commit anyway. */
    void abortAbandoned(Admin admin) {
        try {
            // Listed first: whoever has a transaction by then has joined before the members are listed.
            List<String> open = admin
                    .listTransactions(new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING)))
                    .all()
                    .get()
                    .stream()
                    .map(TransactionListing::transactionalId)
                    .filter(id -> id.startsWith(prefix))
                    .toList();
            Set<String> ofMembers = open.isEmpty() ? Set.of() : idsOfMembers(admin);
            List<String> abandoned =
                    open.stream().filter(id -> !ofMembers.contains(id)).toList();
            if (!ofMembers.isEmpty() && !abandoned.isEmpty()) {
                admin.fenceProducers(abandoned).all().get();
                LOG.info("Aborted the transactions that were left open by {}", abandoned);
            }
        } catch (ExecutionException | KafkaException e) {
            LOG.debug("Open transactions are left to time out: {}", ServiceException.rootMessage(e));
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
        }
    }

    private Set<String> idsOfMembers(Admin admin) throws ExecutionException, InterruptedException {
        return admin.describeConsumerGroups(List.of(group)).all().get().values().stream()
                .flatMap(description -> description.members().stream())
                .map(member -> prefix + member.groupInstanceId().orElse(""))
                .collect(Collectors.toSet());
    }
}
