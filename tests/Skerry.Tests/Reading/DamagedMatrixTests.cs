using System.Diagnostics;
using Skerry.Reading;
using static Skerry.Tests.Reading.MatrixFormatTests;

namespace Skerry.Tests.Reading;

/// <summary>
/// Seeded damage to the binary formats. Most of their bytes have no checksum, so not every change can be noticed. What is asked
/// is a table of the right shape or an input error, and the right numbers where they have a checksum or the file is cut short.
/// </summary>
public class DamagedMatrixTests
{
    private const int Trials = 150;

    [Theory(Timeout = 120_000)]
    [InlineData("csc-gzip.h5ad", true)]
    [InlineData("version-0.7.h5ad", true)]
    [InlineData("version-0.6.h5ad", false)]
    [InlineData("dense-lzf.h5ad", false)]
    [InlineData("10x-v2.h5", false)]
    [InlineData("pandas.parquet", false)]
    [InlineData("mixed.parquet", false)]
    [InlineData("fortran-order.npy", false)]
    [InlineData("10x-v2/matrix.mtx", false)]
    [InlineData("10x-v3/GSM1_matrix.mtx.gz", true)]
    public Task A_damaged_file_gives_a_sound_table_or_an_input_error(string name, bool hasChecksums) => Task.Run(() =>
    {
        using var scratch = new Scratch();
        var path = CopyWithNeighbours(name, scratch);
        var whole = TableReader.Read(path);
        var bytes = File.ReadAllBytes(path);
        var refusals = 0;
        for (var seed = 0; seed < Trials; seed++)
        {
            var damaged = Damaged(bytes, new Random(seed));
            File.WriteAllBytes(path, damaged);
            if (TryRead(path) is not { } table)
            {
                refusals++;
                continue;
            }

            Assert.True(table.SampleCount == whole.SampleCount && table.VariableCount == whole.VariableCount, $"seed {seed}");
            var mustBeRight = hasChecksums || (damaged.Length < bytes.Length && table.Warnings.Count == 0);
            Assert.True(!mustBeRight || table.Cells.SequenceEqual(whole.Cells), $"seed {seed}");
            Assert.Equal(new TableSummary(table).Missing, table.Cells.Count(double.IsNaN));
        }

        Assert.InRange(refusals, Trials / 8, Trials);
    });

    /// <summary>Each overwrites a length, so that the file states hundreds of megabytes or more.</summary>
    [Theory]
    [InlineData("unnamed.h5ad", "HEAP", 8, new byte[] { 0, 0, 0, 0x70 })]
    [InlineData("pandas.parquet", "\u0018\u0006pandas", 8, new byte[] { 0x18, 0xff, 0xff, 0xff, 0xff, 0x03 })]
    [InlineData("pandas.parquet", "\u0019\u0018\u0009ENSG00001", -4, new byte[] { 0xff, 0xff, 0xff, 0xff })]
    [InlineData("c-order.npy", "(24, 10)", 0, new byte[] { 40, 57, 57, 57, 57, 57, 44, 57, 57, 57, 57, 41, 125 })]
    public void A_size_that_cannot_be_is_an_input_error_under_a_memory_cap(string name, string landmark, int offset, byte[] damage)
    {
        using var scratch = new Scratch();
        var bytes = File.ReadAllBytes(Stored(name));
        var at = bytes.AsSpan().IndexOf(System.Text.Encoding.Latin1.GetBytes(landmark));
        Assert.True(at >= 0);
        damage.CopyTo(bytes, at + offset);
        File.WriteAllBytes(scratch[name], bytes);
        var start = new ProcessStartInfo(Shell.SkerryPath, ["inspect", scratch[name]]);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x6000000";
        Shell.Run(start).Failed(3, "truncated or damaged");
    }

    /// <summary>A node of a chunk index is made its own child.</summary>
    [Fact(Timeout = 120_000)]
    public Task An_index_that_runs_in_a_circle_is_an_input_error() => Task.Run(() =>
    {
        const int LevelOffset = 5;
        const int FirstChildOffset = 48;
        using var scratch = new Scratch();
        var bytes = File.ReadAllBytes(Stored("unnamed.h5ad"));
        var node = bytes.AsSpan().IndexOf("TREE\u0001"u8);
        bytes[node + LevelOffset] = 1;
        BitConverter.TryWriteBytes(bytes.AsSpan(node + FirstChildOffset), (long)node);
        File.WriteAllBytes(scratch["circle.h5ad"], bytes);
        Shell.Run(Shell.SkerryPath, "inspect", scratch["circle.h5ad"]).Failed(3, "truncated or damaged");
    });

    private static string CopyWithNeighbours(string name, Scratch scratch)
    {
        foreach (var file in name.Contains('/') ? Directory.GetFiles(Path.GetDirectoryName(Stored(name))!) : [Stored(name)])
        {
            File.Copy(file, scratch[Path.GetFileName(file)]);
        }

        return scratch[Path.GetFileName(name)];
    }

    /// <summary>Cut short, or changed in a bit or in four bytes. Padding is mostly passed over, and so is the signature.</summary>
    private static byte[] Damaged(byte[] whole, Random random)
    {
        byte[] bytes = [.. whole];
        var places = Enumerable.Range(0, 20).Select(_ => random.Next(8, bytes.Length - 4));
        var at = places.MinBy(place => bytes[place - 1] + bytes[place] == 0);
        var four = bytes.AsSpan(at, 4);
        switch (random.Next(6))
        {
            case 0:
                return bytes[..at];
            case 1:
                four.Fill((byte)(random.Next(2) * 0xff));
                break;
            case 2:
                random.NextBytes(four);
                break;
            default:
                bytes[at] ^= (byte)(1 << random.Next(8));
                break;
        }

        return bytes;
    }

    private static Table? TryRead(string path)
    {
        try
        {
            return TableReader.Read(path);
        }
        catch (SkerryException failure) when (failure.Kind == FailureKind.Input)
        {
            return null;
        }
    }
}
