package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HospitalTest {
    private static final HospitalFixture ECG = HospitalFixture.random(new Random(1), 300);

    @TempDir
    Path folder;

    @Property(tries = 10, seed = "19")
    void theRhythmThatIsWrittenIsReadBackAndThePatientIsNot(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        HospitalFixture ecg = HospitalFixture.random(random, 10 + random.nextInt(6000));
        for (Map.Entry<String, byte[]> file : ecg.files().entrySet()) {
            // Without its ending, as a file is told by its content.
            Read read = Read.ofBytes("", file.getValue(), flags -> flags);

            assertThat(read.info())
                    .as(file.getKey())
                    .isEqualTo(new SignalInfo(500, List.of("II", "V1"), OptionalLong.of(ecg.stated()), true));
            assertThat(read.lead(0)).as(file.getKey()).isEqualTo(ecg.microvolts(0));
            assertThat(read.lead(1)).as(file.getKey()).isEqualTo(ecg.microvolts(1));
            assertThat(read.warnings()).as(file.getKey()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"explicit.dcm", "plain.scp", "first.scp", "holter.ecg", "muse.xml"})
    void aHeaderThatOverstatesTheLengthGivesWhatIsThere(String name) throws IOException {
        byte[] bytes = new HospitalFixture(ECG.counts(), 2_000_000_000).files().get(name);

        Read read = Read.of(Files.write(folder.resolve(name), bytes));

        assertThat(read.lead(1)).isEqualTo(ECG.microvolts(1));
        assertThat(read.warnings()).singleElement().asString().contains("truncated after 300 of its 2000000000");
    }

    @ParameterizedTest
    @ValueSource(strings = {"implicit.dcm", "defined.dcm", "plain.scp", "holter.ecg"})
    void aFileThatIsCutShortGivesWhatIsThere(String name) throws IOException {
        byte[] bytes = ECG.files().get(name);

        Read read = Read.of(Files.write(folder.resolve(name), Arrays.copyOf(bytes, bytes.length - 201)));

        assertThat(read.lead(1)).startsWith(Arrays.copyOf(ECG.microvolts(1), 190));
        assertThat(read.warnings()).singleElement().asString().contains("truncated");
    }

    @Test
    void aChangedByteInAnScpRecordIsNoticed() throws IOException {
        byte[] bytes = ECG.files().get("plain.scp");
        bytes[bytes.length - 9]++;

        assertThat(Read.ofBytes(".scp", bytes, flags -> flags).warnings())
                .singleElement()
                .asString()
                .contains("checksum");
    }

    @Test
    void noXmlReaderFetchesOrExpandsAnything() throws IOException {
        AtomicInteger requests = new AtomicInteger();
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        server.start();
        try {
            String url = "http://127.0.0.1:" + server.getAddress().getPort() + "/a.dtd";
            Path digits = Files.writeString(folder.resolve("digits.txt"), "1");
            for (String doctype : List.of(
                    "<!DOCTYPE a SYSTEM '" + url + "'>", "<!DOCTYPE a [<!ENTITY % p SYSTEM '" + url + "'> %p;]>")) {
                for (String xml : List.of(ECG.muse(doctype), doctype + ECG.annotated())) {
                    assertThat(Read.of(Files.writeString(folder.resolve("a.xml"), xml))
                                    .lead(0))
                            .isEqualTo(ECG.microvolts(0));
                }
            }
            for (String entity : List.of("SYSTEM '" + url + "'", "SYSTEM '" + digits.toUri() + "'", "'1'")) {
                String doctype = "<!DOCTYPE a [<!ENTITY e " + entity + ">]>";
                for (byte[] bytes : List.of(
                        ECG.muse(doctype)
                                .replace("<SampleExponent>1", "<SampleExponent>&e;")
                                .getBytes(StandardCharsets.UTF_8),
                        (doctype + ECG.annotated().replace("<digits>", "<digits>&e; "))
                                .getBytes(StandardCharsets.UTF_8),
                        ArchiveTest.xlsx(
                                doctype, ArchiveTest.sheetRows(50, false).replace("<v>0.0<", "<v>&e;<")))) {
                    assertThatThrownBy(() -> Read.ofBytes("", bytes, flags -> flags))
                            .hasMessageMatching(".*(entity|as a workbook).*");
                }
            }
        } finally {
            server.stop(0);
        }
        assertThat(requests).hasValue(0);
    }

    @Test
    void pydicomReadsOurFixturesAndARealFileAsWeDo() throws Exception {
        String python = OutsideTool.python("pydicom, numpy", "python3-pydicom python3-numpy");
        String script =
                "import sys, pydicom; print(*pydicom.dcmread(sys.argv[1]).waveform_array(int(sys.argv[2])).T.flat)";
        Path fixture = Files.write(folder.resolve("a.dcm"), ECG.files().get("deflated.dcm"));
        assertLeads(Read.of(fixture), numbers(1000, python, "-c", script, fixture.toString(), "1"));

        Path real = ReferenceData.path("hospital/example.dcm");
        assertLeads(Read.of(real), numbers(1, python, "-c", script, real.toString(), "0"));
    }

    @Test
    void oneEcgInThreeFormatsHasTheSameValues() {
        Read dicom = Read.of(ReferenceData.path("hospital/example.dcm"));
        for (String name : List.of("example.scp", "example-aecg.xml")) {
            Read other = Read.of(
                    ReferenceData.path("hospital/" + name),
                    flags -> flags.withLeads(dicom.info().leads()));

            assertThat(other.info()).isEqualTo(dicom.info());
            IntStream.range(0, 12).forEach(lead -> assertThat(other.lead(lead)).isEqualTo(dicom.lead(lead)));
            assertThat(other.warnings()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"example.scp", "example-aecg.xml"})
    void biosigReadsARealFileAsWeDo(String name) throws Exception {
        Path file = ReferenceData.path("hospital/" + name);

        Read.of(file).assertLead(0, Biosig.firstChannel(file, folder), 0.01);
    }

    /** BioSig cannot judge it, as it starts at byte 4,096 whatever the header says, and so mixes up the leads. */
    @Test
    void aRealIshneFileHasTheValuesThatPythonDecodesAndObeysEinthovensLaw() throws Exception {
        Path file = ReferenceData.path("hospital/holter-ishne.ecg");
        double[] theirs = numbers(1e-3, OutsideTool.python("array", "python3"), "-c", """
                import array, struct, sys
                data = open(sys.argv[1], "rb").read()
                (start,), (leads,), (nanovolts,) = (struct.unpack_from(*at) for at in [("<i", data, 22), ("<h", data, 156), ("<h", data, 206)])
                print(*(count * nanovolts for count in array.array("h", data[start:])[::leads]))
                """, file.toString());

        Read read = Read.of(file, flags -> flags.withLeads(List.of("I", "II", "III")));

        read.assertLead(0, theirs, 1e-3);
        float[] second = read.lead(1);
        read.assertLead(
                2,
                IntStream.range(0, second.length)
                        .mapToDouble(i -> second[i] - theirs[i])
                        .toArray(),
                10);
    }

    @Test
    void aRealMuseFileHasTheValuesThatPythonDecodes() throws Exception {
        Path file = ReferenceData.path("hospital/muse.xml");
        double[] theirs = numbers(4.88, OutsideTool.python("array", "python3"), "-c", """
                import array, base64, sys, xml.etree.ElementTree as tree
                for data in tree.parse(sys.argv[1]).findall("Waveform[WaveformType='Rhythm']/LeadData/WaveFormData"):
                    print(*array.array("h", base64.b64decode(data.text)))
                """, file.toString());

        Read read = Read.of(file);

        assertThat(read.info().leads()).containsExactly("I", "II", "V1", "V2", "V3", "V4", "V5", "V6");
        assertLeads(read, theirs);
        assertThat(read.warnings()).isEmpty();
    }

    private static double[] numbers(double factor, String... command) throws Exception {
        return Pattern.compile("\\s+")
                .splitAsStream(OutsideTool.run(new ProcessBuilder(command)))
                .mapToDouble(text -> factor * Double.parseDouble(text))
                .toArray();
    }

    /** {@code theirs} are all leads, end to end. */
    private static void assertLeads(Read read, double[] theirs) {
        int leads = read.info().leads().size();
        int length = theirs.length / leads;
        IntStream.range(0, leads)
                .forEach(lead ->
                        read.assertLead(lead, Arrays.copyOfRange(theirs, lead * length, (lead + 1) * length), 1e-3));
    }
}
