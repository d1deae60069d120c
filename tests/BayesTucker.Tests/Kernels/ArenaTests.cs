using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Tests.Kernels;

public class ArenaTests
{
    [Fact]
    public void Pieces_start_a_cache_line_and_do_not_overlap()
    {
        var (arena, random) = (new Arena<double>(), new Random(1));
        var pieces = new List<ArraySegment<double>>();
        foreach (int count in Enumerable.Range(1, 40).Concat([32767, 32768, 100_001]).OrderBy(_ => random.Next()))
        {
            pieces.Add(arena.Take(count));
            pieces[^1].AsSpan().Fill(count);
            (Marshal.UnsafeAddrOfPinnedArrayElement(pieces[^1].Array!, pieces[^1].Offset) % 64).Should().Be(0);
        }

        pieces.Should().OnlyContain(piece => piece.All(value => value == piece.Count));
    }
}
