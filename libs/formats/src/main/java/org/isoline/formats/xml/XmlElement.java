package org.isoline.formats.xml;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.MissingResourceException;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.isoline.formats.FormatException;
import org.isoline.formats.text.TextLines;

/** An element of an XML file, without its namespace. A DTD is neither fetched nor read, so no entity of it expands. */
public final class XmlElement {
    private static final long MAX_BYTES = 128 << 20;
    private static final int MAX_ELEMENTS = 1_000_000;
    private static final XmlElement ABSENT = new XmlElement("");

    private final String name;
    private final Map<String, String> attributes = new HashMap<>();
    private final List<XmlElement> children = new ArrayList<>(0);
    private final StringBuilder text = new StringBuilder(0);

    private XmlElement(String name) {
        this.name = name;
    }

    /** The file's root. */
    public static XmlElement read(Path file) throws IOException {
        if (Files.size(file) > MAX_BYTES) {
            throw tooLarge(file);
        }
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // Exports often declare another encoding than they have, and only ASCII matters here.
        try (BufferedReader in =
                new BufferedReader(new InputStreamReader(Files.newInputStream(file), TextLines.charsetOf(file)))) {
            do {
                in.mark(1);
            } while ("\ufeff \t\r\n".indexOf(in.read()) >= 0);
            in.reset();
            return root(file, factory.createXMLStreamReader(in));
        } catch (XMLStreamException | MissingResourceException e) {
            // The parser's message may quote a name. It lacks the text for some faults of a DTD, and then throws the
            // second.
            String where = e instanceof XMLStreamException fault && fault.getLocation() != null
                    ? " in line " + fault.getLocation().getLineNumber()
                    : "";
            throw new FormatException(
                    file, "its XML is damaged, cut short or uses an entity" + where + "; export it again");
        }
    }

    private static FormatException tooLarge(Path file) {
        return new FormatException(file, "is too large for an ECG in XML; export a long recording as EDF or ISHNE");
    }

    private static XmlElement root(Path file, XMLStreamReader xml) throws XMLStreamException {
        XmlElement document = new XmlElement("");
        Deque<XmlElement> open = new ArrayDeque<>(List.of(document));
        for (int count = 0; xml.hasNext(); ) {
            switch (xml.next()) {
                case XMLStreamConstants.START_ELEMENT -> {
                    if (++count > MAX_ELEMENTS) {
                        throw tooLarge(file);
                    }
                    XmlElement element = new XmlElement(xml.getLocalName());
                    for (int i = 0; i < xml.getAttributeCount(); i++) {
                        element.attributes.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
                    }
                    open.getLast().children.add(element);
                    open.addLast(element);
                }
                case XMLStreamConstants.END_ELEMENT -> open.removeLast();
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA ->
                    open.getLast().text.append(xml.getText());
                case XMLStreamConstants.ENTITY_REFERENCE -> throw new XMLStreamException("entity", xml.getLocation());
                default -> {}
            }
        }
        return document.children.get(0);
    }

    /** The elements at the end of this path of names. */
    public List<XmlElement> all(String... path) {
        List<XmlElement> found = List.of(this);
        for (String step : path) {
            found = found.stream()
                    .flatMap(element -> element.children.stream())
                    .filter(child -> child.name.equals(step))
                    .toList();
        }
        return found;
    }

    /** The first of them, or an element with nothing in it. */
    public XmlElement first(String... path) {
        return all(path).stream().findFirst().orElse(ABSENT);
    }

    public String text() {
        return text.toString().strip();
    }

    /** Empty if there is none. */
    public String attribute(String key) {
        return attributes.getOrDefault(key, "").strip();
    }

    /** NaN if the text is no number. Some exports write the decimal comma of their computer. */
    public static double number(String text) {
        return text.matches("[+-]?(\\d{1,20}([.,]\\d{0,30})?|[.,]\\d{1,30})([eE][+-]?\\d{1,2})?")
                ? Double.parseDouble(text.replace(',', '.'))
                : Double.NaN;
    }
}
