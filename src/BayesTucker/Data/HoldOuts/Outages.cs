using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.HoldOuts;

/// <summary>
/// The gaps that are not scattered: runs along a mode that are too long for chance, such as a sensor's outage, a moment when the
/// logger was down, or a cloud. Copies of them, moved on to observed cells, make a test that is like the real gaps.
/// </summary>
internal sealed class Outages
{
    /// <summary>A run is an outage if scattered gaps would start one so long at fewer than this share of the cells.</summary>
    private const double Chance = 1e-4;

    /// <summary>And at fewer than this share of the gaps, which asks more where gaps are rare.</summary>
    private const double ChanceAtGap = 1e-3;

    /// <summary>Empty fibres are outages if there are this many times as many as scattered gaps would leave.</summary>
    private const double Excess = 3;

    /// <summary>
    /// Chance gives up to this share of the gaps as outages. Below it, only runs count that chance would give nowhere in the
    /// data.
    /// </summary>
    private const double LeastShare = 0.05;

    /// <summary>Outages at the ends of a series are few and hard to fill, so every so many copies is of one of them.</summary>
    private const int CopiesPerEnd = 8;

    /// <summary>A larger outage is cut into patches, so that a test has at least this many independent ones.</summary>
    private const int FewestPatches = 20;

    /// <summary>
    /// A patch goes to the first of so many places where this share of its cells is observed, or else to the best.
    /// </summary>
    private const int Places = 30;
    private const double WellObserved = 0.9;

    private readonly GapMask _mask;

    /// <summary>For each cell, a bit for each mode along which it lies in a long run.</summary>
    private readonly uint[] _runs;

    /// <summary>The modes whose ends differ from their middle.</summary>
    private readonly IReadOnlyList<int> _orderedModes;

    private Outages(GapMask mask, IReadOnlyList<int> orderedModes, double chance)
    {
        (_mask, _orderedModes, _runs) = (mask, orderedModes, new uint[mask.IsObserved.Length]);
        int[] marked = [.. mask.Shape.Select((size, mode) => size > 1 ? Mark(mode, chance) : 0)];
        Mode = Array.IndexOf(marked, marked.Max());
        Share = (double)(_runs.Length - _runs.AsSpan().Count(0u)) / Math.Max(mask.IsObserved.AsSpan().Count(false), 1);
    }

    /// <summary>The mode along which most of them run.</summary>
    public int Mode { get; }

    /// <summary>Their share of all gaps.</summary>
    public double Share { get; }

    /// <summary>Null if the gaps are scattered.</summary>
    public static Outages? Find(GapMask mask, IReadOnlyList<int> orderedModes) =>
        new Outages(mask, orderedModes, Chance) is { Share: >= LeastShare } many ? many
        : new Outages(mask, orderedModes, Chance / mask.IsObserved.Length) is { Share: > 0 } few ? few
        : null;

    /// <summary>Hides about so many observed cells under copies of the outages. Their gaps have numbers below zero.</summary>
    /// <param name="count">The cells to hide.</param>
    /// <param name="seed">Fixes the choice.</param>
    /// <param name="keptMode">A mode along which no copy is moved.</param>
    public GapRule Transplant(int count, int seed, int? keptMode = null)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        int[][] patches =
            [.. Patches(Math.Max(count / FewestPatches, _mask.Shape.Where(size => size <= count / 4).DefaultIfEmpty(1).Max()))];
        int[][] ends = Array.FindAll(patches, patch => EndMode(patch) is not null);
        int[] gapOf = new int[_runs.Length], movable = [.. Enumerable.Range(0, _mask.Shape.Length)
            .Where(mode => _mask.Shape[mode] > 1 && (mode != keptMode || _mask.Shape[mode] == _runs.Length))];
        for (int hidden = 0, copy = 1; hidden < count && copy <= count; copy++)
        {
            int[][] choices = ends is not [] && copy % CopiesPerEnd == 0 ? ends : patches;
            foreach (int cell in Move(choices[random.Next(choices.Length)], movable, gapOf, random))
            {
                (gapOf[cell], hidden) = (copy, hidden + 1);
            }
        }

        return index => gapOf[Shapes.Position(index, _mask.Shape)] is > 0 and int gap ? -gap : null;
    }

    /// <summary>The share ρ of observed cells at which a fibre that is not empty holds Lρ / (1 − (1 − ρ)ᴸ) of them.</summary>
    private static double DensityInside(double meanCount, int length)
    {
        double density = meanCount / length;
        for (int step = 0; step < 100; step++)
        {
            density = meanCount * (1 - Math.Pow(1 - density, length)) / length;
        }

        return density;
    }

    /// <summary>Marks the long runs along a mode, and counts their cells.</summary>
    private int Mark(int mode, double chance)
    {
        int size = _mask.Shape[mode], stride = _mask.Stride(mode), marked = 0;
        bool[] isObserved = _mask.IsObserved;
        double fibres = isObserved.Length / size, used = _mask.Fibres(mode).Count(first => RunFrom(first, size) < size);
        double scattered = 1 - DensityInside(isObserved.AsSpan().Count(true) / used, size);
        double decay = Math.Log(scattered);
        double shortest = Math.Max(Math.Max(Math.Log(chance) / decay, 1 + (Math.Log(ChanceAtGap) / decay)), 2);
        bool losesFibres = chance == Chance && 1 - (used / fibres) > Excess * Math.Pow(scattered, size);
        shortest = losesFibres ? Math.Min(shortest, size) : shortest;
        foreach (int first in _mask.Fibres(mode))
        {
            for (int i = 0, length; i < size; i += length + 1)
            {
                length = RunFrom(first + (i * stride), size - i);
                for (int j = 0; length >= shortest && j < length; j++, marked++)
                {
                    _runs[first + ((i + j) * stride)] |= 1u << mode;
                }
            }
        }

        return marked;

        int RunFrom(int cell, int most)
        {
            int length = 0;
            while (length < most && !isObserved[cell + (length * stride)])
            {
                length++;
            }

            return length;
        }
    }

    /// <summary>Cuts the outages into connected patches, each grown along the runs up to a size.</summary>
    private IEnumerable<int[]> Patches(int largest)
    {
        bool[] isTaken = new bool[_runs.Length];
        int[] strides = [.. _mask.Shape.Select((_, mode) => _mask.Stride(mode))];
        List<int> patch = [];
        for (int start = 0; start < _runs.Length; start++)
        {
            patch.Clear();
            Take(start, uint.MaxValue);
            for (int next = 0; next < patch.Count; next++)
            {
                for (int mode = 0, cell = patch[next]; mode < strides.Length; mode++)
                {
                    int i = cell / strides[mode] % _mask.Shape[mode];
                    Take(i > 0 ? cell - strides[mode] : cell, _runs[cell] & (1u << mode));
                    Take(i + 1 < _mask.Shape[mode] ? cell + strides[mode] : cell, _runs[cell] & (1u << mode));
                }
            }

            if (patch.Count > 0)
            {
                yield return [.. patch];
            }
        }

        void Take(int cell, uint along)
        {
            if ((_runs[cell] & along) != 0 && !isTaken[cell] && patch.Count < largest)
            {
                isTaken[cell] = true;
                patch.Add(cell);
            }
        }
    }

    /// <summary>The ordered mode along which a patch runs up to one end and not to the other, if there is one.</summary>
    private int? EndMode(int[] patch) => _orderedModes.Cast<int?>().FirstOrDefault(mode =>
    {
        int size = _mask.Shape[mode!.Value], stride = _mask.Stride(mode.Value);
        bool Reaches(int end) => Array.Exists(patch, cell => cell / stride % size == end && ((_runs[cell] >> mode) & 1) == 1);
        return Reaches(0) != Reaches(size - 1);
    });

    /// <summary>
    /// The observed cells that a patch covers after a shift along one mode, with wrapping at the ends. One that lies at an end
    /// is mirrored to the other end instead of being shifted away from it.
    /// </summary>
    private int[] Move(int[] patch, int[] movable, int[] gapOf, Random random)
    {
        int[] best = [];
        int? endMode = EndMode(patch);
        for (int place = 0; place < Places && best.Length < WellObserved * patch.Length; place++)
        {
            int mode = movable[random.Next(movable.Length)], size = _mask.Shape[mode], stride = _mask.Stride(mode);
            int shift = random.Next(1, size);

            // Once the ends are taken, the middle is the best that is left.
            bool mirrors = mode == endMode && place < Places / 2;
            int Step(int i) => mirrors ? size - 1 - (2 * i) : i + shift < size ? shift : shift - size;
            int[] moved = Array.ConvertAll(patch, cell => cell + (stride * Step(cell / stride % size)));
            moved = Array.FindAll(moved, cell => _mask.IsObserved[cell] && gapOf[cell] == 0);
            best = moved.Length > best.Length ? moved : best;
        }

        return best;
    }
}
