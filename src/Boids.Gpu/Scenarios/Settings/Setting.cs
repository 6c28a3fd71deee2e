using System.Reflection;

namespace Boids.Gpu.Scenarios;

/// <summary>A key or a table of scenario files. The tree of them is read once from the records' attributes.</summary>
internal sealed class Setting
{
    private readonly PropertyInfo property;
    private readonly Setting? parent;

    private Setting(PropertyInfo property, SettingAttribute attribute, Setting? parent)
    {
        (this.property, this.parent, Doc) = (property, parent, attribute.Doc);
        Name = Spelling.Words(property.Name, '_');
        Path = parent is null ? Name : $"{parent.Path}.{Name}";
        Kind = ValueKind.For(property.PropertyType, attribute);
        Children = Kind is null ? Of(property.PropertyType, this) : [];
        if (Kind is null && Children.Count == 0)
            throw new NotSupportedException($"{Path} is a {property.PropertyType.Name}, which needs a {nameof(ValueKind)}.");
    }

    /// <summary>The top-level keys and the tables.</summary>
    public static IReadOnlyList<Setting> Top { get; } = Of(typeof(Scenario), null);

    /// <summary>Every key and table, in the order of a scenario file.</summary>
    public static IReadOnlyList<Setting> All { get; } = [.. Flatten(Top)];

    /// <summary>Every setting that holds a value.</summary>
    public static IReadOnlyList<Setting> Keys { get; } = [.. All.Where(setting => setting.Kind is not null)];

    private static Dictionary<string, Setting> ByFoldedPath { get; } = All.ToDictionary(setting => Spelling.Fold(setting.Path));

    public string Name { get; }

    /// <summary>The name after those of its tables, as in <c>world.size</c>.</summary>
    public string Path { get; }

    public string Doc { get; }

    /// <summary>Null for a table.</summary>
    public ValueKind? Kind { get; }

    public IReadOnlyList<Setting> Children { get; }

    /// <summary>Ignores letter case, and how words are joined.</summary>
    public static Setting? Find(string path) => ByFoldedPath.GetValueOrDefault(Spelling.Fold(path));

    /// <summary>Null only where a caller has put a null in a record.</summary>
    public object? Get(Scenario scenario) => Owner(scenario) is { } owner ? property.GetValue(owner) : null;

    public Scenario With(Scenario scenario, object value)
    {
        // What `with` compiles to: the record's clone method, then the init accessor on the copy.
        object owner = Owner(scenario)!;
        object copy = owner.GetType().GetMethod("<Clone>$")!.Invoke(owner, null)!;
        property.SetValue(copy, value);
        return parent?.With(scenario, copy) ?? (Scenario)copy;
    }

    /// <summary>The key's value as a document holds it.</summary>
    public Node Write(Scenario scenario) => Get(scenario) is { } value ? Kind!.Write(value) : new(null);

    /// <summary>The key's value as TOML spells it.</summary>
    public string Spell(Scenario scenario) => TomlOutput.Spell(Write(scenario));

    private object? Owner(Scenario scenario) => parent is null ? scenario : parent.Get(scenario);

    private static List<Setting> Of(Type record, Setting? parent)
    {
        List<Setting> settings = record.BaseType is { } inherited && inherited != typeof(object) ? Of(inherited, parent) : [];
        PropertyInfo[] properties = record.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
        Array.Sort(properties, (a, b) => a.MetadataToken.CompareTo(b.MetadataToken));
        foreach (PropertyInfo property in properties)
        {
            if (property.GetCustomAttribute<SettingAttribute>() is { } attribute)
                settings.Add(new(property, attribute, parent));
        }

        return settings;
    }

    private static IEnumerable<Setting> Flatten(IReadOnlyList<Setting> settings) =>
        settings.SelectMany(setting => Flatten(setting.Children).Prepend(setting));
}
