using System.IO.Compression;
using System.Text;
using Boids.Gpu.Scenarios;

namespace Boids.Gpu.Tests.Scenarios;

/// <summary>Scenario files as people save them, and the files that they are based on.</summary>
public sealed class FileTests : IDisposable
{
    private const string Clean =
        "# Étourneaux\nbase = \"parker\"\nname = \"été 🐦\"\nboids = 7\n\n[world]\nboundary = \"reflect\"\n";

    private static readonly Scenario Expected = Scenario.Preset("parker") with
    {
        Name = "été 🐦",
        Boids = 7,
        World = new() { Size = new(50, 50), Boundary = Boundary.Reflect },
    };

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("boids-");

    public static MatrixTheoryData<string, bool, string> Savings =>
        new(["utf-8", "utf-16LE", "utf-16BE", "utf-32LE", "utf-32BE"], [true, false], ["\n", "\r\n", "\r"]);

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Savings))]
    public void Any_unicode_file_reads_like_a_clean_one(string encoding, bool mark, string lineEnd)
    {
        byte[] bytes = Encoding.GetEncoding(encoding).GetBytes((mark ? "\uFEFF" : "") + Clean.Replace("\n", lineEnd));
        Assert.Equal(Expected, Scenario.Load(Save("a.toml", bytes)));
    }

    [Fact]
    public void Letter_case_and_word_joins_do_not_matter() => Assert.Equal(
        Scenario.Parse("base = 'havill'\n[cohesion]\nfield_of_view = 90\n[start]\nvelocity = 'box'"),
        Scenario.Parse("Base = 'Havill'\n[COHESION]\nfieldOfView = 90\n[Start]\nVelocity = 'BOX'"));

    [Fact]
    public void A_legacy_code_page_is_harmless_in_a_comment_and_refused_in_a_value()
    {
        Assert.Equal(7, Scenario.Load(Save("a.toml", Encoding.Latin1.GetBytes("# Étourneaux\nboids = 7 # même\n"))).Boids);
        Assert.Matches("line 2: .*Save the file as UTF-8",
            Refusal(Save("b.toml", Encoding.Latin1.GetBytes("boids = 7\nname = \"été\"\n"))));

        // In Shift JIS, the second byte of some characters is a backslash.
        Assert.Contains("Save the file as UTF-8", Refusal(Save("d.toml", [.. "name = \""u8, 0x95, 0x5C, .. "x\""u8])));
        Assert.Contains("Save the file as UTF-8", Refusal(Save("d.json", [.. "{\"name\": \""u8, 0x95, 0x5C, .. "x\"}"u8])));
        Assert.Matches("line 1: .*Save the file as UTF-8", Refusal(Save("c.json", Encoding.Latin1.GetBytes("{\"name\": \"été\"}"))));
    }

    [Fact]
    public void What_is_not_a_scenario_file_is_named_for_what_it_is()
    {
        Assert.Contains("Office document", Refusal(Save("a.docx", [0x50, 0x4B, 3, 4, 20, 0])));
        Assert.Contains("binary data", Refusal(Save("a.bin", [1, 2, 0, 0, 0, 7, 0, 0, 9, 9])));
        Assert.Contains("folder", Refusal(folder.FullName));
        Assert.Contains("The presets are reynolds", Refusal("reynols"));
        Assert.Contains("no preset or file", Refusal(""));
        Assert.Contains("flock.toml'?", Refusal(Save("flock.toml", "seed = 1")[..^5]));
        Assert.Contains("empty", Refusal(Save("empty.toml", " \n")));
        Assert.Contains("too long", Refusal(Save("long.toml", new string('#', 2 * DocumentLimits.Characters))));
    }

    [Fact]
    public void Text_is_decoded_from_a_stream_that_cannot_seek()
    {
        string text = string.Concat(Enumerable.Repeat("x;y;é\n", 30_000));
        var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(Encoding.BigEndianUnicode.GetBytes(text));
        packed.Position = 0;

        using (TextReader reader = TextDecoding.Open(new GZipStream(packed, CompressionMode.Decompress)))
            Assert.Equal(text, reader.ReadToEnd());
        Assert.False(packed.CanRead);
    }

    [Fact]
    public void A_file_builds_on_a_file_beside_it_and_takes_its_own_name()
    {
        Save("parent.toml", Clean);
        Scenario child = Scenario.Load(Save("child.toml", "boids = 9000\nbase = \"parent.toml\""));
        Assert.Equal(Expected with { Name = "child", Boids = 9000 }, child);
    }

    [Fact]
    public void A_problem_in_a_base_is_reported_in_that_file_unless_overridden()
    {
        string parent = Save("parent.toml", "\ndt = -1");
        Assert.StartsWith($"{parent}, line 2: dt is -1", Refusal(Save("child.toml", "base = \"parent.toml\"")));
        Assert.Equal(2, ScenarioRequest.Resolve(parent, ["dt=2"], null, null, null).Dt);
    }

    [Fact]
    public void A_chain_of_bases_must_end()
    {
        Save("b.toml", "base = \"./a.toml\"");
        Assert.Contains("circle", Refusal(Save("a.toml", "base = \"b.toml\"")));

        string Link(int number) => Save($"{number}.toml", number == 0 ? "seed = 5" : $"base = \"{number - 1}.toml\"");
        string[] chain = [.. Enumerable.Range(0, DocumentLimits.BaseFiles + 2).Select(Link)];
        Assert.Equal(5, Scenario.Load(chain[^2]).Seed);
        Assert.Contains("more than 8 files", Refusal(chain[^1]));
    }

    [Fact]
    public void Text_cannot_name_a_file_even_one_that_exists()
    {
        string path = Save("parent.toml", Clean).Replace('\\', '/');
        Assert.Contains("must be a preset", Assert.Throws<BadInputException>(() => Scenario.Parse($"base = '{path}'")).Message);
        Assert.Contains("must be a preset",
            Assert.Throws<BadInputException>(() => ScenarioJson.Parse($"{{\"base\": \"{path}\"}}")).Message);
    }

    [Fact]
    public void A_partial_document_changes_only_its_keys()
    {
        Scenario changed = Expected with { Cohesion = Expected.Cohesion with { Weight = 2 } };
        Assert.Equal(changed, Expected.ApplyToml("[cohesion]\nweight = 2"));
        Assert.Equal(changed, Expected.ApplyJson("""{"cohesion": {"weight": 2}}"""));
        Assert.Equal(changed, Expected.ApplyJson("""{"cohesion.weight": 2}"""));
    }

    [Theory]
    [InlineData("version-1.toml")]
    [InlineData("version-1.json")]
    public void A_file_of_the_first_format_still_opens(string sample) => Assert.Equal(
        Scenario.Preset("havill") with { Seed = 42, World = new() { Size = new(100, 80, 60.5), Boundary = Boundary.Clamp } },
        Scenario.Load(Repository.PathOf($"tests/Boids.Gpu.Tests/Scenarios/Samples/{sample}")));

    private static string Refusal(string path) => Assert.Throws<BadInputException>(() => Scenario.Load(path)).Message;

    private string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    private string Save(string name, byte[] bytes)
    {
        string path = Path.Combine(folder.FullName, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
