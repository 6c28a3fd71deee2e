using System.Text;
using System.Text.Json;

namespace Boids.Gpu.Scenarios;

/// <summary>Turns JSON text into nodes that know their lines.</summary>
internal sealed class JsonInput(byte[] utf8)
{
    private static readonly JsonReaderOptions Options = new()
    {
        MaxDepth = DocumentLimits.Nesting,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private int line = 1;
    private int counted;

    /// <summary>No TOML document starts with a brace, and every JSON scenario does, after any comments.</summary>
    public static bool Recognises(string text)
    {
        ReadOnlySpan<char> rest = text.AsSpan().TrimStart('\uFEFF').TrimStart();
        while (rest is ['/', '/' or '*', ..] && (rest[1] == '/' ? rest.IndexOfAny('\r', '\n') : rest.IndexOf("*/") + 1) is > 0 and var end)
            rest = rest[(end + 1)..].TrimStart();
        return rest is ['{', ..];
    }

    public static Table Read(string json, Place place)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(DocumentLimits.Admit(json, place));
        var reader = new Utf8JsonReader(utf8, Options);
        try
        {
            reader.Read();
            Node root = new JsonInput(utf8).ToNode(ref reader);

            // Throws if anything follows the value.
            reader.Read();
            return root.Value as Table ?? throw new BadInputException(place.Say("A scenario in JSON is an object: {\"boids\": 500}."));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The reader's message ends with its own count of lines, from 0.
            int line = (int)((error as JsonException)?.LineNumber + 1 ?? 0);
            string cause = Spelling.Excerpt(error.Message.Split(" LineNumber:")[0], 160);
            if (json.Contains(TextDecoding.Unreadable))
                cause = $"It {Complaints.NotUtf8}";
            throw new BadInputException(place.At(line).Say($"This is not valid JSON. {cause}"), error);
        }
    }

    private Node ToNode(ref Utf8JsonReader reader)
    {
        int start = (int)reader.TokenStartIndex;
        object? value = reader.TokenType switch
        {
            JsonTokenType.StartObject => ToTable(ref reader),
            JsonTokenType.StartArray => ToList(ref reader),
            JsonTokenType.String => reader.GetString(),
            JsonTokenType.True or JsonTokenType.False => reader.GetBoolean(),
            JsonTokenType.Number when reader.TryGetInt64(out long whole) => whole,
            JsonTokenType.Number when reader.TryGetDouble(out double number) => number,
            _ => null,
        };
        return new(value, Encoding.UTF8.GetString(utf8, start, (int)reader.BytesConsumed - start));
    }

    private Table ToTable(ref Utf8JsonReader reader)
    {
        Table table = [];
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var (key, keyLine) = (reader.GetString()!, LineAt((int)reader.TokenStartIndex));
            reader.Read();
            table.Add(new(key, ToNode(ref reader), keyLine));
        }

        return table;
    }

    private List<Node> ToList(ref Utf8JsonReader reader)
    {
        List<Node> items = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            items.Add(ToNode(ref reader));
        return items;
    }

    private int LineAt(int offset)
    {
        line += utf8.AsSpan(counted..offset).Count((byte)'\n');
        counted = offset;
        return line;
    }
}
