namespace BayesTucker.Blocks;

/// <summary>
/// How one mode is cut. Each piece has a range that it is fitted on and a weight for each index of that range.
/// At every index the weights of the pieces add up to 1. The ranges that the pieces own cover each index once.
/// </summary>
internal sealed class Axis
{
    private readonly int[] _cuts;
    private readonly int _length;

    public Axis(int length, int size, int overlap)
    {
        _length = length;
        Count = size >= length ? 1 : (int)Math.Ceiling((double)(length - overlap) / (size - overlap));
        Overlap = Count == 1 ? 0 : overlap;

        // Overlapping pieces are made equal, and so a little smaller. The others keep their size, and the last is ragged.
        Size = Overlap == 0 ? Math.Min(size, length) : (int)Math.Ceiling((double)(length - Overlap) / Count) + Overlap;
        _cuts = [0, .. Enumerable.Range(1, Count - 1).Select(Cut), length];
    }

    public int Count { get; }

    /// <summary>The length of the longest piece.</summary>
    public int Size { get; }

    public int Overlap { get; }

    public (int Start, int Size) Owned(int piece) => (_cuts[piece], _cuts[piece + 1] - _cuts[piece]);

    /// <summary>A sliver at the end is too thin to fit by itself, so it borrows from its neighbour, up to half a piece.</summary>
    public (int Start, int Size) Fitted(int piece)
    {
        int end = piece == Count - 1 ? _length : SharedFrom(piece + 1) + Overlap;
        int start = piece == 0 ? 0 : Math.Min(SharedFrom(piece), end - (Size / 2));
        return (start, end - start);
    }

    /// <summary>The pieces that are fitted to a part of a range.</summary>
    public IEnumerable<int> Meeting(int start, int size) => Enumerable.Range(0, Count)
        .Where(piece => Fitted(piece) is var (first, length) && first < start + size && start < first + length);

    /// <summary>A piece's weight at an index. It rises and falls as sin² across each shared range.</summary>
    public double Weight(int piece, int index) => Rise(piece, index) - Rise(piece + 1, index);

    private double Rise(int piece, int index) =>
        piece == 0 ? 1
        : piece == Count || index < SharedFrom(piece) ? 0
        : index >= SharedFrom(piece) + Overlap ? 1
        : Math.Pow(Math.Sin(Math.PI / 2 * (index - SharedFrom(piece) + 0.5) / Overlap), 2);

    private int SharedFrom(int piece) => _cuts[piece] - (Overlap / 2);

    private int Cut(int piece) => Overlap == 0 ? piece * Size : (int)((long)piece * (_length - Overlap) / Count) + (Overlap / 2);
}
