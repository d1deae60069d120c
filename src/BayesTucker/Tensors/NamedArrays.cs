namespace BayesTucker.Tensors;

/// <summary>The saved form of a learnt part: arrays of numbers under names, which are checked as they are read.</summary>
internal sealed class NamedArrays
{
    private readonly Dictionary<string, double[]> _added = [];
    private readonly Func<string, double[]?> _find;
    private readonly string _prefix = "";

    /// <summary>Starts with no arrays.</summary>
    public NamedArrays() => _find = name => _added.GetValueOrDefault(name);

    /// <summary>Reads arrays that lie elsewhere. The function gives null for an unknown name.</summary>
    public NamedArrays(Func<string, double[]?> find) => _find = find;

    private NamedArrays(NamedArrays whole, string prefix) => (_added, _find, _prefix) = (whole._added, whole._find, prefix);

    /// <summary>Those that were added to any part, under their whole names.</summary>
    public IReadOnlyDictionary<string, double[]> All => _added;

    /// <summary>The arrays of a part of this part.</summary>
    public NamedArrays Part(string name) => new(this, $"{_prefix}{name}_");

    public bool Has(string name) => _find(_prefix + name) is not null;

    public void Add(string name, params ReadOnlySpan<double> values) => _added.Add(_prefix + name, [.. values]);

    /// <summary>An array of finite numbers, of a given length or of any.</summary>
    /// <exception cref="InvalidDataException">It is absent, or is not such an array.</exception>
    public double[] Numbers(string name, long? length, Predicate<double>? isValid = null)
    {
        double[]? values = _find(_prefix + name);
        Require(values is not null, name, "is missing");
        Require(values!.Length == (length ?? values.Length), name, $"has {values.Length} numbers instead of {length}");
        Require(Array.TrueForAll(values, x => double.IsFinite(x) && isValid?.Invoke(x) != false), name, "is out of range");
        return [.. values];
    }

    /// <inheritdoc cref="Numbers"/>
    public double Number(string name, Predicate<double>? isValid = null) => Numbers(name, 1, isValid)[0];

    /// <inheritdoc cref="Numbers"/>
    public int[] Integers(string name, int? length, int least, int most) =>
        Array.ConvertAll(Numbers(name, length, x => double.IsInteger(x) && x >= least && x <= most), x => (int)x);

    /// <inheritdoc cref="Numbers"/>
    public int Integer(string name, int least, int most) => Integers(name, 1, least, most)[0];

    public void Require(bool holds, string name, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException($"its array {_prefix}{name} {fault}");
        }
    }
}
