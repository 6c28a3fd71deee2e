using System.Globalization;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Boids.Gpu.Scenarios;

/// <summary>Turns TOML text into nodes that know their lines.</summary>
internal sealed class TomlInput(string text, bool countLines = true)
{
    private static readonly TomlSerializerOptions Options = new() { MaxDepth = DocumentLimits.Nesting };

    public static Table Read(string toml, Place place)
    {
        string text = DocumentLimits.Admit(toml, place);
        DocumentSyntax document = Parse(text)
            ?? throw new BadInputException(place.Say($"Lists and tables are nested more than {DocumentLimits.Nesting} deep."));
        return document.HasErrors ? throw TomlMistakes.Explain(text, document.Diagnostics, place)
            : new TomlInput(text).ToTable(document);
    }

    /// <summary>A value as typed on a command line. What is not a TOML value is taken as text.</summary>
    public static Node ReadValue(string typed, bool wantsText)
    {
        string value = DocumentLimits.Admit(typed, Place.None).Trim();
        if (wantsText && value is not ['"' or '\'', ..])
            return new(value, value);
        if (long.TryParse(value, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole))
            return new(whole, value);
        if (double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return new(number, value);
        if (bool.TryParse(value, out bool flag))
            return new(flag, value);

        string line = $"value = {value}";
        return Parse(line) is { HasErrors: false } document && new TomlInput(line, countLines: false).ToTable(document) is [var only]
            ? only.Node
            : new(value, value);
    }

    /// <summary>Null if the text is nested too deeply, which is the one error that Tomlyn throws.</summary>
    private static DocumentSyntax? Parse(string text)
    {
        // Tomlyn refuses an unreadable character even in a comment; ScenarioDraft refuses it in a value.
        // The last line is ended because Tomlyn crashes on an escape that runs into the end of the text.
        text = text.Replace(TextDecoding.Unreadable, '?') + '\n';
        try
        {
            // Tomlyn's validation looks for repeated keys. ScenarioDraft does that itself, since it ignores letter case.
            return SyntaxParser.Parse(text, Options, sourceName: null, validate: false);
        }
        catch (TomlException)
        {
            return null;
        }
    }

    private static string Name(KeySyntax? key) => key!.DotKeys.ChildrenCount == 0
        ? Word(key.Key)
        : string.Join('.', key.DotKeys.Select(item => item.Key).Prepend(key.Key).Select(Word));

    private static string Word(SyntaxNode? part) =>
        (part is BareKeySyntax bare ? bare.Key?.Text : (part as StringValueSyntax)?.Value) ?? "";

    private int LineOf(KeySyntax? key) => countLines ? key!.Span.Start.Line + 1 : 0;

    private Table ToTable(DocumentSyntax document)
    {
        Table root = ToTable(document.KeyValues);
        Dictionary<string, List<Node>> lists = [];
        foreach (TableSyntaxBase table in document.Tables)
        {
            string name = Name(table.Name);
            var node = new Node(ToTable(table.Items), $"the table [{name}]");
            if (table is not TableArraySyntax)
                root.Add(new(name, node, LineOf(table.Name)));
            else if (lists.TryAdd(Spelling.Fold(name), [node]))
                root.Add(new(name, new(lists[Spelling.Fold(name)], $"the list of tables [[{name}]]"), LineOf(table.Name)));
            else
                lists[Spelling.Fold(name)].Add(node);
        }

        return root;
    }

    private Table ToTable(IEnumerable<KeyValueSyntax> pairs) =>
        [.. pairs.Select(pair => new Entry(Name(pair.Key), ToNode(pair.Value!), LineOf(pair.Key)))];

    private Node ToNode(ValueSyntax syntax)
    {
        object? value = syntax switch
        {
            StringValueSyntax words => words.Value ?? "",
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(item => ToNode(item.Value!)).ToList(),
            InlineTableSyntax table => ToTable(table.Items.Select(item => item.KeyValue!)),
            _ => null,
        };
        return new(value, text.Substring(syntax.Span.Offset, Math.Min(syntax.Span.Length, text.Length - syntax.Span.Offset)).Trim());
    }
}
