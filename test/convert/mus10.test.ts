import { describe, expect, test } from "vitest";
import { scoreComposition } from "../../src/index.js";
import { expectClose, faultsOf, imported, RATE, rendered, series } from "./programs.js";

async function printed(source: string) {
  const { diagnostics } = await rendered("p.mus", source);
  return diagnostics.flatMap(({ code, message }) => (code === "print" ? message : [])).join(" ");
}

/** In the program's own units, where 2048 is full scale. */
async function sound(source: string) {
  return (await rendered("p.mus", source)).channelData.map((channel) => [...channel].map((sample) => sample * 2048));
}

/** R holds 0, 10, 20, 30. */
const RAMP = "ARRAY R(4), D(8); VARIABLE I, TMP; FOR I←0 STEP 1 UNTIL 3 DO R[I]←10*I;";
const oneNote = (body: string, samples: number, globals = RAMP) =>
  `${globals} INSTRUMENT A; ${body}; END; PLAY; A 0, ${samples}/SRATE; FINISH;`;

describe("statements", () => {
  test.each([
    ["variable a, B, c; A←1; b:=2; C=3; print a+b*c, 9-4-2, 8/4/2, -A*-B", "7 3 1 2"],
    ["PRINT 1<2, 1>2, 1≤1, 1≥2, 1≠2, 1=1, 1<>1, 1}2, 2>=2", "1 0 1 0 1 1 0 1 1"],
    [
      'PRINT "A ≡"B≡" ≡≡ = ", INT(-1.5), ABS(-2), SQRT(9), ALOG10(100), ALOG(EXP(0)), SIND(90), COSD(0)',
      "A 'B' ≡ = -2 2 3 2 0 1 1",
    ],
    ["PRINT SRATE, MAG*SRATE, NCHNS; SETMAG; 2, 25600 PNUM(NCHNS); SRATE←100; PRINT SRATE", "8000 512 1 2 8000"],
    ["VARIABLE K; K←1; WHILE (K←K*3)<30 DO PRINT K; DO PRINT(K←K-40) UNTIL K<9", "3 9 27 41 1"],
    ["VARIABLE K; K←7; FOR K←3 STEP 1 UNTIL 2 DO PRINT 0; PRINT K; FOR K←0 STEP 4 UNTIL 9 DO K←K; PRINT K", "7 8"],
    ["VARIABLE K; K←1; PRINT K+(K←5), K", "6 5"],
    ["VARIABLE K; K←1; BEGIN VARIABLE K; K←2; PRINT K END; PRINT K", "2 1"],
    [
      `VARIABLE J, K; FOR J←1 STEP 1 UNTIL 3 DO BEGIN
         FOR K←1 STEP 1 UNTIL 9 DO IF J=2 THEN EXIT ELSE IF K>J THEN DONE;
         PRINT J, K END`,
      "1 2 3 4",
    ],
    ["ARRAY A, B(3), C[5]; A(1.9)←4; B[2]←A[1]; ARRBLT(C[1], B, 3); PRINT LENGTH(A), LENGTH(C), C[3]", "3 5 4"],
    ["VARIABLE G; FUNCTION F(X)=X*G; FUNCTION H(X)=F(X)+1; G←2; PRINT H(3); G←5; PRINT H(3)", "7 16"],
    ["FUNCTION FAC(N); BEGIN IF N<2 THEN RETURN 1; RETURN N*FAC(N-1) END; PRINT FAC(5)", "120"],
    [
      `VARIABLE X, N; ARRAY T(2);
       FUNCTION BUMP(V); BEGIN N←N+1; IF V>1 THEN RETURN -1; V←V+1; RETURN V END;
       FUNCTION FILL(ARRAY M, V); BEGIN M[0]←V END;
       PRINT BUMP(X), BUMP(X), BUMP(X), X; FILL(T, 0.5); BUMP(T[0]); PRINT T[0], N`,
      "1 2 -1 2 1.5 4",
    ],
    ['FUNCTION SAY(STRING S); BEGIN PRINT S, LENGTH(S) END; SAY("four")', "four 4"],
    ["VARIABLE J, X; FOR J←1 STEP 1 UNTIL 3 DO PRINT RDNUM(X)*J; 5, -6 7", "5 -12 21"],
    ["ARRAY F(5); SEG(F); 0,0 8,50 2,100; PRINT F[0], F[1], F[2], F[3], F[4]", "0 4 8 5 2"],
    ["ARRAY F(4); SYNTH(F); 1,2,0,1  0,3,90,101  999 PRINT F[0], F[1], F[3]", "4 12 -4"],
    [
      "VARIABLE TEMPO, $X, #, MAX, LIFETIME; TEMPO←1; $X←2; #←3; MAX←4; LIFETIME←5; PRINT TEMPO+$X+#+MAX+LIFETIME",
      "15",
    ],
  ])("%s", async (source, expected) => {
    expect(await printed(source)).toBe(expected);
  });
});

describe("unit generators", () => {
  const impulse = "VARIABLE /X; I!ONLY X←-1; X←X+1; VALUE(X<1); OUT";
  test.each([
    ["OUT(OSCIL(2, 1.5, R))", [0, 20, 60, 0, 40]],
    ["OUT(NOSCIL(1, -1, R))", [0, 30, 20, 10, 0]],
    ["OUT(COSCIL(1, 1, R))", [0, 10, 20]],
    ["OUT(NOSCA(6, 1, 1, R))", [20, 30, 0]],
    ["OUT(EXPEN(1, 1.25, R))", [0, 10, 20, 30, 30, 30]],
    ["OUT(INTRP(5, 7, 1, R))", [5, 25, 45]],
    ["OUT(ZOSCIL(1, 1.75, R))", [0, 17.5, 15, 12.5]],
    ["OUT(CZOSCIL(1, -0.5, R))", [0, 15, 30]],
    ["OUT(ZOSCA(0.5, 2, 1, R))", [10, 30, 50, 30]],
    ["OUT(ZEXPEN(1, 1.25, R))", [0, 12.5, 25, 30, 30]],
    ["OUT(ZINTRP(1, 2, 0.5, R))", [1, 6, 11]],
    ["OSCIL(0.25, 1, R); OUT(VFMULT(2, U1, R))", [0, 40, 20, 60]],
    ["OSCIL[3](1, 1, R); OUT(U1)", [0, 0, 0, 10, 10, 10, 20]],
    ["OUTA←OUTA+1+OSCIL[2](1, 1, R)", [1, 1, 11, 11, 21]],
    ["VARIABLE /N; VALUE[2](N←N+1); OUT(U1+10*N)", [11, 11, 22, 22]],
    [`${impulse}(DELAY(U1, 2, D))`, [0, 0, 1, 0, 0]],
    [`${impulse}(REV1(U1, 2, 0.5, D))`, [1, 0, 0.5, 0, 0.25]],
    [`${impulse}(REV2(U1, 2, 0.5, D))`, [-0.5, 0, 0.75, 0, 0.375]],
  ])("%s", async (body, expected) => {
    expectClose((await sound(oneNote(body, expected.length)))[0], expected, 1e-3);
  });

  test("LINEN spends its three times on the three parts of its array", async () => {
    const table = "ARRAY E(384); VARIABLE I, TMP; FOR I←0 STEP 1 UNTIL 383 DO E[I]←I;";
    const [samples] = await sound(oneNote("OUT(LINEN(1, 256/SRATE, 64/SRATE, 448/SRATE, E, TMP←0))", 500, table));
    const place = (i: number) => (i < 256 ? i / 2 : i < 384 ? i - 128 : Math.min(383, 256 + 2 * (i - 384)));
    expectClose(samples, series(500, place), 1.01);
  });

  test("RANDH holds, and RANDI glides, for one period", async () => {
    const [held, gliding] = await sound(oneNote("OUTA←OUTA+RANDH(9, 64); OUTB←OUTB+RANDI(9, 64)", 800));
    expectClose(
      held,
      series(800, (i) => held[i - (i % 8)]),
    );
    const line = (i: number, from = i - (i % 8)) => gliding[from] + ((gliding[from + 8] - gliding[from]) * (i % 8)) / 8;
    expectClose(
      gliding.slice(0, 792),
      series(792, (i) => line(i)),
      1e-3,
    );
    for (const channel of [held, gliding])
      expect([Math.min(...channel), Math.max(...channel)].map(Math.round)).toEqual([-9, 9]);
  });

  test("a negative increment to OSCIL is one warning, at the call", async () => {
    const source = `${RAMP} INSTRUMENT A;\n OUT(OSCIL(1, -1, R)) END; PLAY; A 0, .01; A 1, .02; FINISH;`;
    const { diagnostics } = await rendered("p.mus", source);
    expect(diagnostics).toMatchObject([{ severity: "warning", code: "negative-increment", line: 2, column: 6 }]);
  });
});

describe("instruments", () => {
  test.each([
    ["VARIABLE K, /S; S←S+K; K←K+2; OUT(S)", [2, 4, 6]],
    ["VARIABLE K; K←1; OUT(OSCIL(K, 1, R)); K←K*100; OUT(OSCIL(K, 1, R))", [0, 1010, 2020]],
    ["VARIABLE F; F←1+OSCIL(1, 1, R); F←F*2; OUT(F)", [2, 22, 42]],
    ["VARIABLE K; IF P2>0 THEN BEGIN K←K+1; OUT(K) END ELSE OUT(9)", [1, 1, 1]],
    ["VARIABLE /N; N←N+1; IF N>2 THEN EXIT; OUT(N)", [1, 2, 0]],
    ["FUNCTION SEND(X); BEGIN OUTA←OUTA+X END; SEND(3); SEND(OSCIL(1, 1, R))", [3, 13]],
  ])("I-time and R-time: %s", async (body, expected) => {
    expectClose((await sound(oneNote(body, expected.length)))[0], expected, 1e-3);
  });

  test("RAND is drawn once for each note beside a unit generator, and is noise elsewhere", async () => {
    const body = "OUTA←OUTA+RAND*NOSCA(1, 1, 0, R); OUTB←OUTB+RAND";
    const channels = await sound(`${RAMP} INSTRUMENT A; ${body} END; PLAY; A 0, 3/SRATE; A 3/SRATE, 3/SRATE; FINI;`);
    expect(channels.map((samples) => new Set(samples).size)).toEqual([2, 6]);
  });

  test("OUTB makes it stereo, and BITS sets full scale", async () => {
    const source =
      "BITS←13; INSTRUMENT A; OUT2(8, 1, .5) END; INSTRUMENT B; OUT(2) END; PLAY X.SND/SOUND; A 0, 1/SRATE; B 0, 1/SRATE; FINISH;";
    expect(await sound(source)).toEqual([[5], [2]]);
  });

  const T = "(1/SRATE)";
  test.each([
    ["INSTRUMENT A; OUT(P3) END; PLAY; A 0, 3*T, 1; A T, T, 10; A 4*T, T, 100; FINISH", [1, 11, 1, 0, 100]],
    ["INSTRUMENT A; OUT(P3+P4) END; PLAY; A 0, T, 1, 20; A P1+P2, T, P3*2; P4←30; A 2*T; FINISH", [21, 22, 32]],
    ["INSTRUMENT A; OUT(I+VFMULT(1, 1, R)) END; PLAY; I←1; A 0, T; I←2; R[1]←50; A T, T; I←7; FINISH", [11, 52]],
    ["INSTRUMENT A; OUT(P3[1]) END; PLAY; A 0, T, R; A T, T, D; FINISH", [10, 0]],
    [
      "INSTRUMENT A; OUT(P3) END; PLAY; A 0, 2*T, 1; FINISH; PLAY; A 0, T, 2; FINISH; PLAY; A T, T, 3; FINISH",
      [1, 1, 2, 0, 3],
    ],
    [
      "INSTRUMENT A; OUT(COSCIL(1, P3, R)+OSCIL(.1, 1, R)) END; PLAY; A 0, 2*T, 1; A 3*T, 2*T, -1; FINISH",
      [0, 11, 0, 20, 11],
    ],
    ["TMP←4; INSTRUMENT A; TMP←TMP+1; OUT(TMP) END; PLAY; A 0, T; A T, 2*T; A 3*T, T; FINISH", [5, 6, 6, 7]],
    ["INSTRUMENT A; TMP←P3; OUT(TMP) END; INSTRUMENT B; TMP←2; OUT(TMP) END; PLAY; A 0, T, 5; B 0, T; FINISH", [7]],
  ])("note lists: %s", async (source, expected) => {
    expectClose((await sound(RAMP + source.replace(/\bT\b/g, T)))[0], expected, 1e-3);
  });

  test("each call is a note of the score, on a line of its own", async () => {
    const source =
      "INSTRUMENT BELL; OUT(P3) END;\nPLAY;\nCOMMENT first; BELL 0, 1, 440;\nBELL .5, 1/4, 660; COMMENT high;\nFINISH;";
    const { notes } = await scoreComposition(source, { path: "p.mus", sampleRate: RATE });
    expect(notes).toMatchObject([
      { instrument: "bell", start: 0, length: 8000 },
      { start: 4000, length: 2000 },
    ]);
    expect((await imported("p.mus", source)).replace(/\) {2}/g, ") ")).toContain(
      "    // first\n    matrix 1 { select bell(p3 = 440) }\n    matrix 1/4 { select bell(p3 = 660) offset 0.5 } // high\n",
    );
  });
});

test.each([
  ["\nEXTERNAL FUNCTION FFT(ARRAY X, INTEGER N);", "2:1 the EXTERNAL FUNCTION `FFT` can't be imported"],
  ["PRINT 1;\n$DDT\nPRINT 2;", "2:1 the monitor command `$DDT` can't be imported"],
  ["\u001bVARIABLE LIST", "1:1 the monitor command `$VARIABLE LIST`"],
  [
    "VARIABLE /BUS; INSTRUMENT A;\nBUS←BUS+1 END; INSTRUMENT B;\nOUT(BUS) END;",
    "2:1 the global `BUS`, through which `A` writes to `B`",
  ],
  ["INSTRUMENT A; OUT(1) END; INSTRUMENT B;\nOUTA←OUTA*2 END;", "2:1 the global `OUTA`"],
  ["VARIABLE N; INSTRUMENT A;\nN←1 END; PLAY; A 0, 1; FINISH; PRINT N;", "2:1 the global `N`"],
  ["INSTRUMENT A; OUTC←1 END;", "1:15 `OUTC` can't be imported"],
  ["SETMAG; 4, 12800", "1:1 this value of `NCHNS` can't be imported"],
  ["VARIABLE X; RDNUM(X);", "1:13 `RDNUM` from the terminal"],
  ["PRINT 1 AND 2;", "1:9 `AND` can't be imported"],
  ["VARIABLE N; FUNCTION F(X); BEGIN N←X; F(X) END; F(1);", "1:39 the recursion of `F`"],
  ["BEGIN VARIABLE Y END; PRINT Y;", "1:29 unknown identifier `Y`"],
  ["PLAY; TOOT 0, 1; FINISH;", "1:7 unknown identifier `TOOT`"],
  ["VARIABLE X, x;", "1:13 duplicate identifier"],
  ["VARIABLE X;\nX←1\nX←2;", "2:4 a `;` is missing here"],
  ["IF 1 THEN PRINT 1; ELSE PRINT 2;", "1:20 expected"],
  ["PRINT 1<2<3;", "1:10 comparisons don't chain"],
  ["ARRAY F;", "1:7 an array needs a size"],
  ["ARRAY F(4); F[4]←1;", "1:15 subscript out of bounds"],
  ["ARRAY F(4); VARIABLE I; I←4;\nF[I]←1;", "2:1 subscript out of bounds"],
  ["ARRAY F(4); PRINT F+1;", "1:19 a number is needed here, not an array"],
  ["ARRAY F(4); PRINT OSCIL(1, 1, F);", "1:19 `OSCIL` can only stand in an instrument"],
  ["INSTRUMENT A; OUT(U1) END;", "1:19 `U1` names a unit generator that hasn't come yet"],
  ["INSTRUMENT A; I_ONLY OUT(1) END;", "1:22 a unit generator can't run at I-time"],
  ["INSTRUMENT A; OUT(OSCIL(1, 1, P3)) END; PLAY; A 0, 1, 2; FINISH;", "1:55 `A` needs an array as P3"],
  ["ARRAY F(4); INSTRUMENT A; OUT(COSCIL(1, 1, F)) END; PLAY; A 0, 2;\nA 1, 1; FINISH;", "2:1 `A` is called while"],
  ["ARRAY F(4); INSTRUMENT A;\nOUT(DELAY(1, 5, F)) END; PLAY; A 0, 1; FINISH;", "2:5 the delay of DELAY"],
  ["INSTRUMENT A;\nOUT(1/P3) END; PLAY; A 0, 1, 0; FINISH;", "2:1 this sample is infinite"],
  ["INSTRUMENT A; OUT(1) END; PLAY; A 0, 1;", "1:27 this PLAY list has no FINISH"],
  ["INSTRUMENT A; OUT(1) END; A 0, 1;", "1:27 `A` can only stand between PLAY and FINISH"],
  ["DONE;", "1:1 `DONE` can only stand in a loop"],
  ["ARRAY F(4); SYNTH(F); 1, 1, 0, 0;", "1:13 SYNTH must be followed by its numbers"],
  ["PRINT 1; 2;", "1:10 nothing reads this number"],
  ["COMMENT for ever", "1:1 this comment is never closed"],
])("fault in %j", async (source, fault) => {
  expect((await faultsOf("p.mus", source))[0]).toContain(fault);
});

describe("sound that goes through a global", () => {
  const T = "(1/SRATE)";
  const played = (source: string) => sound(`${RAMP} VARIABLE /S, /W; ${source.replace(/\bT\b/g, T)}; FINISH`);
  const ECHO = "INSTRUMENT E; OUT(REV1(S, 2, .5, D)); S←0 END;";

  test.each([
    [`INSTRUMENT A; OUT(P3); S←S+P3*P4 END; ${ECHO} PLAY; A 0, T, 8, .5; A T, T, 100, 0; E 0, 5*T`, [12, 100, 2, 0, 1]],
    [
      `INSTRUMENT A; S←S+1 END; INSTRUMENT B; S←S-OSCIL(1, 1, R) END; ${ECHO} PLAY; A 0, T; B 0, 2*T; E 0, 4*T`,
      [1, -10, 0.5, -5],
    ],
    [`INSTRUMENT A; S←P3 END; INSTRUMENT B; OUT(S) END; ${ECHO} PLAY; A T, T, 4; B 0, 2*T; E T, 3*T`, [0, 8, 0, 2]],
    [
      `INSTRUMENT A; W←W+2; S←S+1 END; INSTRUMENT B; S←S+10*W; W←0 END; ${ECHO} PLAY; A 0, T; B 0, T; E 0, 3*T`,
      [21, 0, 10.5],
    ],
    [
      "INSTRUMENT A; S←S+COSCIL(1, 1, R) END; INSTRUMENT B; OUT(S*COSCIL(1, 1, R)); S←0 END; PLAY; A 0, T; A T, 2*T; B 0, 2*T; B 2*T, T",
      [0, 100, 400],
    ],
  ])("%s", async (source, expected) => {
    expectClose((await played(source))[0], expected, 1e-3);
  });

  test("what is sent has the random numbers of what is heard, and prints nothing more", async () => {
    const source = `FUNCTION F(X); BEGIN RETURN X*RAND END; VARIABLE /S;
      INSTRUMENT A; VARIABLE /X; PRINT 1; X←RANDI(9, 100)+RANDH(9, 200); X←X+RAND+F(X); OUTA←OUTA+X; S←S+X END;
      INSTRUMENT B; OUTB←OUTB+S; S←0 END; PLAY; A 0, .01; A .01, .01; B 0, .02; FINISH`;
    const [heard, sent] = await sound(source);
    expect(new Set(heard).size).toBe(160);
    expectClose(sent, heard, 1e-3);
    expect(await printed(source)).toBe("1 1");
  });
});

test("functions that double at each level are refused before memory runs out", async () => {
  const levels = series(40, (n) => n).map((n) => `FUNCTION F${n + 1}(X); BEGIN F${n}(X); F${n}(X) END;`);
  const source = `VARIABLE V; FUNCTION F0(X); BEGIN X←1 END; ${levels.join(" ")} F40(V);`;
  expect((await faultsOf("p.mus", source))[0]).toContain("more than the limit");
});
