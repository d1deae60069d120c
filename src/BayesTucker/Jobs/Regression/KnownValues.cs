namespace BayesTucker;

/// <summary>
/// What is known about some samples: quantities such as a concentration, and classes such as an origin. Each list has an item
/// for every sample of the data. It is immutable.
/// </summary>
/// <example><code>
/// var known = new KnownValues()
///     .WithQuantity("soy", [10, 25, double.NaN, 60])
///     .WithClasses("origin", ["Crete", "Puglia", null, "Crete"]);
/// </code></example>
public sealed class KnownValues
{
    /// <summary>Starts with nothing known.</summary>
    public KnownValues()
        : this([], [], null)
    {
    }

    private KnownValues((string, double[])[] quantities, (string, string?[])[] classes, string?[]? groups) =>
        (Quantities, Classes, Groups) = (quantities, classes, groups);

    /// <summary>The names of the quantities, and then those of the sets of classes.</summary>
    public IReadOnlyList<string> Names => [.. Quantities.Select(one => one.Name), .. Classes.Select(one => one.Name)];

    internal (string Name, double[] Values)[] Quantities { get; }

    internal (string Name, string?[] Labels)[] Classes { get; }

    internal string?[]? Groups { get; }

    /// <summary>Adds a quantity to be predicted with an interval.</summary>
    /// <param name="name">What it is called.</param>
    /// <param name="values">Its value in each sample, or NaN where it is not known.</param>
    /// <exception cref="ArgumentException">The name is taken, or a value is infinite.</exception>
    public KnownValues WithQuantity(string name, IEnumerable<double> values)
    {
        double[] copy = [.. values ?? throw new ArgumentNullException(nameof(values))];
        return Array.FindIndex(copy, double.IsInfinity) is >= 0 and int bad
            ? throw new ArgumentException($"The known {name} of sample {bad} is infinite. Give NaN if it is not known.")
            : new([.. Quantities, (Unused(name), copy)], Classes, Groups);
    }

    /// <summary>Adds a set of classes, to be predicted with their probabilities.</summary>
    /// <param name="name">What the classes tell apart, such as "origin".</param>
    /// <param name="labels">The class of each sample, or null where it is not known.</param>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public KnownValues WithClasses(string name, IEnumerable<string?> labels) =>
        new(Quantities, [.. Classes, (Unused(name), [.. labels ?? throw new ArgumentNullException(nameof(labels))])], Groups);

    /// <summary>
    /// Marks replicates. Samples of one group are left out together in the cross-validation, which would otherwise test a sample
    /// on its own twin and promise too much.
    /// </summary>
    /// <param name="groups">The group of each sample, or null for one that stands alone.</param>
    public KnownValues WithGroups(IEnumerable<string?> groups) =>
        new(Quantities, Classes, [.. groups ?? throw new ArgumentNullException(nameof(groups))]);

    /// <summary>The names, with commas between.</summary>
    public override string ToString() => string.Join(", ", Names);

    /// <summary>For each name, whether each sample's value is known.</summary>
    internal IEnumerable<bool[]> Presence() =>
    [
        .. Quantities.Select(one => Array.ConvertAll(one.Values, value => !double.IsNaN(value))),
        .. Classes.Select(one => Array.ConvertAll(one.Labels, label => label is not null)),
    ];

    internal KnownValues Take(int[] samples) => new(
        [.. Quantities.Select(one => (one.Name, Array.ConvertAll(samples, i => one.Values[i])))],
        [.. Classes.Select(one => (one.Name, Array.ConvertAll(samples, i => one.Labels[i])))],
        Groups is null ? null : Array.ConvertAll(samples, i => Groups[i]));

    internal double ValueOf(string name, int sample) =>
        Array.Find(Quantities, one => one.Name == name).Values?[sample] ?? double.NaN;

    internal string? ClassOf(string name, int sample) => Array.Find(Classes, one => one.Name == name).Labels?[sample];

    private string Unused(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return Names.Contains(name) ? throw new ArgumentException($"{name} is given twice. Give each a name of its own.") : name;
    }
}
