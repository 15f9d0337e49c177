namespace Skerry.Kernels.Sparse;

/// <summary>A uniform for each variable. Four variables that lie eight apart share one block of random bits.</summary>
internal static class VariableUniforms<T, TMemory>
    where T : struct, ILane<T>
    where TMemory : struct, IMemory<TMemory>
{
    /// <summary>Fills <see cref="SparseLayout.Uniforms"/>. No two calls in a sweep may share both purpose and item.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static void Draw(in SparseLayout at, in Replica<TMemory> replica, in Share share, int purpose, int item)
    {
        var uniforms = replica.State.From(at.Uniforms);
        var ownsAllFour = share.Step <= Lane.Widest;
        for (var j = share.First; j < share.End; j += share.Step)
        {
            var word = (j >> 3) & 3;
            if (ownsAllFour && word > 0)
            {
                continue;
            }

            replica.Random.CoarseUniforms(purpose, T.Sequence((item * at.Width) + (j & ~24)), out var a, out var b, out var c, out var d);
            T.Store(word < 2 ? (word == 0 ? a : b) : (word == 2 ? c : d), ref uniforms[j]);
            if (ownsAllFour)
            {
                T.Store(b, ref uniforms[j + 8]);
                T.Store(c, ref uniforms[j + 16]);
                T.Store(d, ref uniforms[j + 24]);
            }
        }
    }
}
