#include "plotd/protocol/font/compose.hpp"

#include <algorithm>
#include <cmath>
#include <string_view>

namespace plotd {
namespace {

using GlyphStrokes = std::vector<std::vector<FontPoint>>;

struct Accent {
    char32_t mark;
    GlyphStrokes strokes;       // from the letter's top, or where y is negative from the baseline
    std::u32string_view pairs;  // each accented letter, followed by its base letter
};

const std::vector<Accent>& accents() {
    static const std::vector<Accent> table{
        {0x300,
         {{{-2.5, 6}, {1, 2.5}}},
         U"ÀAÈEÌIÒOÙUàaèeìiòoùuǛÜǜüẀWẁwẦÂầâẰĂằăỀÊềê"
         U"ỒÔồôỲYỳy"},
        {0x301,
         {{{2.5, 6}, {-1, 2.5}}},
         U"ÁAÉEÍIÓOÚUÝYáaéeíióoúuýyĆCćcĹLĺlŃNńnŔRŕr"
         U"ŚSśsŹZźzǗÜǘüẂWẃwẤÂấâẮĂắăẾÊếêỐÔốôΆΑΈΕΉΗΊΙ"
         U"ΌΟΎΥΏΩΐϊάαέεήηίιΰϋόούυώω"},
        {0x302,
         {{{-3.5, 2.5}, {0, 6}, {3.5, 2.5}}},
         U"ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥhĴJĵjŜSŝs"
         U"ŴWŵwŶYŷyẬẠậạỆẸệẹỘỌộọ"},
        {0x303,
         {{{-4.5, 3}, {-3, 5}, {-1.5, 5.2}, {1.5, 3.3}, {3, 3.5}, {4.5, 5.5}}},
         U"ÃAÑNÕOãañnõoĨIĩiŨUũuẪÂẫâẴĂẵăẼEẽeỄÊễêỖÔỗô"
         U"ỸYỹy"},
        {0x304, {{{-4, 4}, {4, 4}}}, U"ĀAāaĒEēeĪIīiŌOōoŪUūuǕÜǖü"},
        {0x306,
         {{{-3.5, 6}, {-2.5, 3.7}, {0, 2.7}, {2.5, 3.7}, {3.5, 6}}},
         U"ĂAăaĔEĕeĞGğgĬIĭiŎOŏoŬUŭuẶẠặạ"},
        {0x307, {{{0, 3.5}, {0, 4.8}}}, U"ĊCċcĖEėeĠGġgİIŻZżz"},
        {0x308,
         {{{-3, 3.5}, {-3, 4.8}}, {{3, 3.5}, {3, 4.8}}},
         U"ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYẄWẅwΪΙΫΥϊιϋυ"},
        {0x309,
         {{{-1.5, 6.5}, {1.5, 6.5}, {2, 5}, {0, 4}, {0, 2.5}}},
         U"ẢAảaẨÂẩâẲĂẳăẺEẻeỂÊểêỈIỉiỎOỏoỔÔổôỦUủuỶYỷy"},
        {0x30a,
         {{{0, 2},
           {-1.5, 2.6},
           {-2, 4},
           {-1.5, 5.4},
           {0, 6},
           {1.5, 5.4},
           {2, 4},
           {1.5, 2.6},
           {0, 2}}},
         U"ÅAåaŮUůu"},
        {0x30b, {{{0, 6}, {-3, 2.5}}, {{4.5, 6}, {1.5, 2.5}}}, U"ŐOőoŰUűu"},
        {0x30c,
         {{{-3.5, 6}, {0, 2.5}, {3.5, 6}}},
         U"ČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžzǍAǎa"
         U"ǏIǐiǑOǒoǓUǔuǙÜǚü"},
        {0x323, {{{0, -3}, {0, -4.3}}}, U"ẠAạaẸEẹeỊIịiỌOọoỤUụuỴYỵy"},
        {0x326, {{{0.7, -2.5}, {-1, -6}}}, U"ȘSșsȚTțt"},
        {0x327,
         {{{0, 0}, {-0.7, -2.5}, {1.5, -3}, {2, -4.5}, {1, -5.8}, {-2, -6}}},
         U"ÇCçcĢGģgĶKķkĻLļlŅNņnŖRŗrŞSşsŢTţt"},
        {0x328, {{{4, 0}, {1.5, -2.5}, {1.5, -4.5}, {3, -5.3}, {5, -4.8}}}, U"ĄAąaĘEęeĮIįiŲUųu"},
    };
    return table;
}

double top_of(const Glyph& glyph) {
    double top = 0;
    for (const auto& stroke : glyph.strokes) {
        top = std::max(top, std::ranges::max_element(stroke, {}, &FontPoint::y)->y);
    }
    return top;
}

Glyph moved(Glyph glyph, double scale_x, double scale_y, FontPoint by = {0, 0}) {
    for (auto& stroke : glyph.strokes) {
        for (FontPoint& p : stroke) {
            p = {p.x * scale_x + by.x, p.y * scale_y + by.y};
        }
    }
    glyph.left *= std::abs(scale_x);
    glyph.right *= std::abs(scale_x);
    return glyph;
}

Glyph with(Glyph glyph, const GlyphStrokes& more) {
    glyph.strokes.insert(glyph.strokes.end(), more.begin(), more.end());
    return glyph;
}

Glyph beside(const Glyph& first, const Glyph& second, double overlap = 0) {
    const double half = (first.advance() + second.advance() - overlap) / 2;
    return with(with({-half, half}, moved(first, 1, 1, {-half - first.left, 0}).strokes),
                moved(second, 1, 1, {half - second.right, 0}).strokes);
}

// For i and j, whose dot gives way to an accent.
Glyph dotless(Glyph letter) {
    const bool has_dot =
        top_of(letter) > 18 && letter.advance() < 14 &&
        std::ranges::any_of(letter.strokes, [](const auto& stroke) {
            return std::ranges::all_of(stroke, [](FontPoint p) { return p.y < 15; }) &&
                   std::ranges::any_of(stroke, [](FontPoint p) { return p.y > 8; });
        });
    const bool is_tall = std::ranges::any_of(letter.strokes, [](const auto& stroke) {
        return std::ranges::any_of(stroke, [](FontPoint p) { return p.y > 15; }) &&
               std::ranges::any_of(stroke, [](FontPoint p) { return p.y < 15; });
    });
    if (has_dot && !is_tall) {
        std::erase_if(letter.strokes, [](const auto& stroke) { return stroke.front().y > 15; });
    }
    return letter;
}

void add_letters(std::map<char32_t, Glyph>& g) {
    g[U'ı'] = dotless(g['i']);
    g[U'æ'] = beside(g['a'], g['e'], 7);
    g[U'œ'] = beside(g['o'], g['e'], 6);
    g[U'Æ'] = beside(moved(g['A'], 0.9, 1), g['E'], 5);
    g[U'Œ'] = beside(g['O'], g['E'], 7);
    g[U'ĳ'] = beside(g['i'], g['j']);
    g[U'Ĳ'] = beside(g['I'], g['J']);
    g[U'ø'] = with(g['o'], {{{-7, -1}, {7, 15}}});
    g[U'Ø'] = with(g['O'], {{{-8, -1}, {8, 22}}});
    g[U'ł'] = with(g['l'], {{{-3, 9}, {3, 14}}});
    g[U'Ł'] = with(g['L'], {{{-9, 8}, {0, 14}}});
    g[U'đ'] = with(g['d'], {{{1, 18}, {9, 18}}});
    g[U'ħ'] = with(g['h'], {{{-8, 18}, {0, 18}}});
    g[U'Ħ'] = with(g['H'], {{{-10, 16}, {10, 16}}});
    g[U'Đ'] = g[U'Ð'] = with(g['D'], {{{-10, 11}, {-2, 11}}});
    g[U'ð'] = with(g['o'], {{{6, 9}, {4, 16}, {-2, 21}}, {{-2, 17}, {5, 20}}});
    g[U'þ'] = with(g['p'], {{{-6, 14}, {-6, 21}}});
    g[U'Þ'] = with(moved(g['P'], 1, 0.8), {{{-7, 16}, {-7, 21}}});
    g[U'ß'] = {-9,
               9,
               {{{-5, 0},
                 {-5, 17},
                 {-4, 20},
                 {0, 21},
                 {3, 20},
                 {4, 17},
                 {3, 14},
                 {0, 12},
                 {4, 10},
                 {6, 6},
                 {5, 2},
                 {2, 0},
                 {-1, 1}}}};
}

void add_signs(std::map<char32_t, Glyph>& g) {
    const auto raised = [&](char32_t c) { return moved(g[c], 0.55, 0.55, {0, 10}); };
    const auto ringed = [&](char32_t c) {
        return with(moved(g['O'], 1.4, 1), moved(g[c], 0.5, 0.5, {0, 5}).strokes);
    };
    const auto fraction = [&](char32_t over, char32_t under) {
        return with(beside(raised(over), moved(g[under], 0.55, 0.55), -3), {{{-6, 0}, {6, 21}}});
    };
    constexpr std::u32string_view alike =
        U"\u00a0 \u2009 \u202f \t ‘'’'‚,′'“\"”\"„\"″\"‐-‑-–-−-⁄/∗*µμ\u2126Ω∆Δςσ";
    for (std::size_t i = 0; i < alike.size(); i += 2) {
        g[alike[i]] = g[alike[i + 1]];
    }
    g[U'—'] = moved(g['-'], 1.6, 1);
    g[U'…'] = beside(g['.'], beside(g['.'], g['.']));
    g[U'·'] = g[U'⋅'] = moved(g['.'], 1, 1, {0, 8});
    g[U'•'] = moved(g['o'], 0.4, 0.4, {0, 6});
    g[U'°'] = g[U'º'] = moved(g['o'], 0.55, 0.5, {0, 14});
    g[U'ª'] = raised('a');
    g[U'¹'] = raised('1');
    g[U'²'] = raised('2');
    g[U'³'] = raised('3');
    g[U'™'] = beside(raised('T'), raised('M'));
    g[U'©'] = ringed('C');
    g[U'®'] = ringed('R');
    g[U'½'] = fraction('1', '2');
    g[U'¼'] = fraction('1', '4');
    g[U'¾'] = fraction('3', '4');
    g[U'¡'] = moved(g['!'], -1, -1, {0, 15});
    g[U'¿'] = moved(g['?'], -1, -1, {0, 15});
    g[U'«'] = moved(beside(g['<'], g['<'], 10), 0.45, 0.55, {0, 2});
    g[U'»'] = moved(g[U'«'], -1, 1);
    g[U'×'] = {-10, 10, {{{-6, 3}, {6, 15}}, {{6, 3}, {-6, 15}}}};
    g[U'÷'] = with(g['-'], {{{0, 14}, {0, 15.3}}, {{0, 2.7}, {0, 4}}});
    g[U'≠'] = with(g['='], {{{-5, 1}, {5, 17}}});
    for (const auto& [sign, over] : {std::pair{U'±', '+'}, {U'≤', '<'}, {U'≥', '>'}}) {
        g[sign] = with(moved(g[over], 1, 0.8, {0, 4}), {{{-8, 0}, {8, 0}}});
    }
    g[U'→'] = with(g['-'], {{{4, 13}, {9, 9}, {4, 5}}});
    g[U'←'] = moved(g[U'→'], -1, 1);
    g[U'€'] = with(g['C'], {{{-10, 13}, {3, 13}}, {{-10, 8}, {2, 8}}});
    g[U'¥'] = with(g['Y'], {{{-5, 10}, {5, 10}}, {{-5, 6}, {5, 6}}});
    g[U'¢'] = with(g['c'], {{{1, -3}, {1, 17}}});
    g[U'£'] = {
        -10,
        10,
        {{{6, 18}, {4, 21}, {0, 21}, {-3, 18}, {-3, 4}, {-6, 0}, {7, 0}}, {{-7, 11}, {2, 11}}}};
}

}  // namespace

bool add_accent(Glyph& letter, char32_t mark) {
    const auto accent = std::ranges::find(accents(), mark, &Accent::mark);
    if (accent == accents().end()) {
        return false;
    }
    const bool is_above = accent->strokes.front().back().y > 0;
    letter = is_above ? dotless(letter) : letter;
    letter = with(letter,
                  moved({0, 0, accent->strokes}, 1, 1, {0, is_above ? top_of(letter) : 0}).strokes);
    return true;
}

void add_composed_glyphs(std::map<char32_t, Glyph>& glyphs) {
    add_letters(glyphs);
    add_signs(glyphs);

    // A letter with two accents is made from the letter with one, which may come later in the
    // table. So the table is walked twice.
    for (int round = 0; round < 2; ++round) {
        for (const Accent& accent : accents()) {
            for (std::size_t i = 0; i < accent.pairs.size(); i += 2) {
                const auto plain = glyphs.find(accent.pairs[i + 1]);
                if (plain != glyphs.end() && !glyphs.contains(accent.pairs[i])) {
                    add_accent(glyphs[accent.pairs[i]] = plain->second, accent.mark);
                }
            }
        }
    }
}

}  // namespace plotd
