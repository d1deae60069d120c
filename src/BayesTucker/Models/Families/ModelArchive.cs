using BayesTucker.Families;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>The part of a saved blend that belongs to one <see cref="FittedModel"/>: arrays of numbers under names.</summary>
public sealed class ModelArchive
{
    private readonly Shared _shared;

    private ModelArchive(Shared shared, NamedArrays arrays) => (_shared, Arrays) = (shared, arrays);

    /// <summary>The size of each mode of the blend's tensor.</summary>
    public IReadOnlyList<int> Shape => new IndexList(_shared.Shape);

    internal NamedArrays Arrays { get; }

    /// <summary>The models with a whole posterior, which the file holds as it would hold a single one, in their order.</summary>
    internal Queue<ITensorEstimate> Estimates => _shared.Estimates;

    /// <summary>The archive of a part of the model, whose arrays may have the same names as another part's.</summary>
    /// <param name="name">A name of its own, made of ASCII letters, digits and underscores.</param>
    /// <exception cref="ArgumentException">The name is not valid.</exception>
    public ModelArchive Part(string name) => new(_shared, Arrays.Part(Checked(name)));

    /// <summary>Writes an array.</summary>
    /// <param name="name">A name of its own, made of ASCII letters, digits and underscores.</param>
    /// <param name="values">Finite numbers.</param>
    /// <exception cref="ArgumentException">The name is not valid or is taken, or a number is not finite.</exception>
    public void Add(string name, params ReadOnlySpan<double> values)
    {
        string? fault = Arrays.Has(Checked(name)) ? "has been added already"
            : !Array.TrueForAll(values.ToArray(), double.IsFinite) ? "holds a number that is not finite"
            : null;
        Arrays.Add(fault is null ? name : throw new ArgumentException($"The array '{name}' {fault}."), values);
    }

    /// <summary>Whether an array is there.</summary>
    /// <param name="name">Its name.</param>
    public bool Has(string name) => Arrays.Has(name);

    /// <summary>Reads an array, and checks it, since the file may be damaged.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="length">The length that it must have, if that is known.</param>
    /// <param name="isValid">What each number must satisfy, beside being finite.</param>
    /// <exception cref="InvalidDataException">The array is missing, or fails a check.</exception>
    public double[] Read(string name, int? length = null, Predicate<double>? isValid = null) =>
        Arrays.Numbers(name, length, isValid);

    /// <summary>Reads an array of whole numbers, such as modes or indices.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="least">The least that each may be.</param>
    /// <param name="most">The most.</param>
    /// <param name="length">The length that it must have, if that is known.</param>
    /// <exception cref="InvalidDataException">The array is missing, or fails a check.</exception>
    public int[] ReadIntegers(string name, int least, int most, int? length = null) => Arrays.Integers(name, length, least, most);

    /// <summary>Refuses the file as damaged unless a check of your own holds, such as one between two arrays.</summary>
    /// <param name="holds">The result of the check.</param>
    /// <param name="name">The array to blame.</param>
    /// <exception cref="InvalidDataException">It does not hold.</exception>
    public void Require(bool holds, string name) => Arrays.Require(holds, name, "is out of range");

    /// <summary>Writes the readings that the model predicts from. Members that have the same ones share one copy.</summary>
    /// <param name="readings">A tensor of the <see cref="Shape"/>, with NaN in each gap.</param>
    public void AddReadings(DenseTensor readings)
    {
        ArgumentNullException.ThrowIfNull(readings);
        Shapes.CheckSame(readings.View.Shape, _shared.Shape, "readings");
        if (_shared.Readings is null)
        {
            Write(_shared.Arrays, _shared.Readings = readings);
        }
        else if (!readings.Values.SequenceEqual(_shared.Readings.Values))
        {
            Write(Arrays.Part("own"), readings);
        }
    }

    /// <summary>Reads what <see cref="AddReadings"/> wrote.</summary>
    /// <exception cref="InvalidDataException">They are missing or damaged.</exception>
    public DenseTensor ReadReadings() => Arrays.Part("own").Has("readings")
        ? Read(Arrays.Part("own"), _shared.Shape)
        : _shared.Readings ??= Read(_shared.Arrays, _shared.Shape);

    /// <summary>Writes readings of which only a tail, if there is one, is the blend's tensor.</summary>
    internal void AddReadingsWithTail(DenseTensor whole, Tail? tail)
    {
        AddReadings(tail?.Of(whole) ?? whole);
        if (tail is not null)
        {
            Add("tail_mode", tail.Mode);
            Add("tail_first", tail.First);
            Write(Arrays.Part("earlier"), tail.Before(whole));
        }
    }

    internal (DenseTensor Whole, Tail? Tail) ReadReadingsWithTail()
    {
        if (!Has("tail_mode"))
        {
            return (ReadReadings(), null);
        }

        var tail = new Tail(Arrays.Integer("tail_mode", 0, Shape.Count - 1), Arrays.Integer("tail_first", 1, int.MaxValue));
        return (tail.Join(Read(Arrays.Part("earlier"), tail.Resized(Shape, tail.First)), ReadReadings())!, tail);
    }

    /// <summary>The archives of a blend's members.</summary>
    internal static ModelArchive[] OfMembers(NamedArrays arrays, int[] shape, int count, Queue<ITensorEstimate> estimates)
    {
        var shared = new Shared(arrays, shape, estimates);
        return [.. Enumerable.Range(0, count).Select(k => new ModelArchive(shared, arrays.Part($"member{k}")))];
    }

    /// <summary>Writes a tensor with gaps as its mask and its observed values.</summary>
    private static void Write(NamedArrays arrays, DenseTensor readings)
    {
        new GapMask([.. readings.Shape], Array.ConvertAll(readings.Storage, value => !double.IsNaN(value))).Write(arrays);
        arrays.Add("readings", Array.FindAll(readings.Storage, value => !double.IsNaN(value)));
    }

    /// <summary>Reads such a tensor. Format 2 has its mask among the arrays of the weights.</summary>
    private static DenseTensor Read(NamedArrays arrays, int[] shape)
    {
        bool[] isObserved = GapMask.Read(arrays.Has("observed") ? arrays : arrays.Part("blend"), shape).IsObserved;
        var (values, next) = (arrays.Numbers("readings", isObserved.AsSpan().Count(true)), 0);
        return new DenseTensor(Array.ConvertAll(isObserved, has => has ? values[next++] : double.NaN), shape);
    }

    private static string Checked(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        return name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') ? name
            : throw new ArgumentException($"The name '{name}' may hold only ASCII letters, digits and underscores.");
    }

    private sealed record Shared(NamedArrays Arrays, int[] Shape, Queue<ITensorEstimate> Estimates)
    {
        public DenseTensor? Readings { get; set; }
    }
}
