using Skerry.Reading;

namespace Skerry.Tests.Reading;

public sealed class SideFileTests : IDisposable
{
    private static readonly string[] Samples = ["s1", "s2", "=s3"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("id,kind,more\n'=s3,b,1\nother,c,2\ns1,a,3\n", "kind: a - b")]
    [InlineData("s2;acute case\ns1;NA\n=s3;\n", "label: - acute case -")]
    [InlineData("\"\",\"id\",\"kind\"\n\"1\",\"s2\",\"b\"\n\"2\",\"s1\",\"a\"\n", "kind: a b -")]
    [InlineData("\"x\"\n\"s1\" \"a\"\n\"s2\" \"b\"\n", "label: a b -")]
    [InlineData("# by eye\nkind\tid\n1\ts1\n2\ts2\n", "kind: 1 2 -")]
    [InlineData("1\n2\nNA\n", "label: 1 2 -")]
    [InlineData("kind\na\nb\na\n", "kind: a b a")]
    [InlineData("stage 1\nstage 2\nstage 1\n", "label: stage 1 stage 2 stage 1")]
    [InlineData("3 2 1\n# a b\n0 1\n1\n", "class: a b b")]
    public void Labels_are_matched_to_the_samples(string text, string expected) =>
        Assert.Equal(expected, LabelFile.Read(scratch.Write("labels.txt", text), Samples).Spelt());

    [Theory]
    [InlineData("id,kind\nt1,a\nt2,b\n", "None of its ids")]
    [InlineData("t1 a\nt2 b\nt3 a\n", "None of its ids")]
    [InlineData("id,kind\ns1,a\ns1,b\n", "listed twice")]
    [InlineData("a\nb\n", "2 labels for 3 samples")]
    [InlineData("2 2 1\n# a b\n0 1\n", "2 labels for 3 samples")]
    [InlineData("", "empty")]
    public void Labels_that_do_not_fit_are_refused(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<SkerryException>(() => LabelFile.Read(scratch.Write("labels.txt", text), Samples)).Message,
            StringComparison.Ordinal);

    [Theory]
    [InlineData("variable,type\nbody mass,Count\n")]
    [InlineData("body mass\tcount\n")]
    public void Types_are_read_with_or_without_a_header(string text) =>
        Assert.Equal([new("body mass", VariableType.Count)], TypeFile.Read(scratch.Write("types.csv", text)).ToList());

    [Theory]
    [InlineData("x,integer\n")]
    [InlineData("x,1\n")]
    [InlineData("x\n")]
    [InlineData("x,count\nx,ordinal\n")]
    public void A_wrong_type_is_refused(string text) =>
        Assert.Throws<SkerryException>(() => TypeFile.Read(scratch.Write("types.csv", text)));
}
