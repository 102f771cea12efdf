"""The one vocabulary for users' tables, in English, French and Spanish, with a few other words.

Each entry gives an idea, and the words for it as `units.plain_words` writes them. `*` stands for
any ending, `_` for a space, and the rest is a regular expression. Entries are tried in order, and
each takes its words away, so "sum insured" is neither a sum nor an insured person.
"""

# untranslated: words that are recognised, whatever the reader's language

import re
from collections.abc import Mapping

_PAYER = "(patient*|paciente|members?|membres?|adherent*|assure*|asegurad*|socios?|afiliad*|"
_PAYER += "insure[de]e?|beneficia*|household|menage|famil*|client*|usuario|malade)"
_OF = "((de|du|del|des|of|by|par|por|to)_)?((the|le|la|l|el)_)?"
_DUES = (
    "premiums? contribut* contribuc* subscriptions? dues levy levies cotis* cotiz* primes? primas? "
    "cuotas? aport* adhesion (member*|registration|joining|entry|annual|monthly)_fees? "
    "(frais|droits?)_d_(adhesion|inscription|entree) inscripcion afiliacion "
)
_BOOKS = "loans? prets? prestamos? interests? interets? interes(es)? deposits? depots? depositos? "
_UNPAID = (
    "reject* denied declin* refus* rejet* rechaz* deneg* negad* cancell?ed annul(e|ee|es|ees) "
    "anulad* withdrawn desist* retirad* void* reversed abgel* unpaid impay* impag* repudiat* "
    "turned_down ineligible disallowed irrecevable improcedente "
)

HEADINGS = {
    # "N° de sinistres" counts claims, and "N° de sinistre" numbers them.
    "count": "how_many combien cuant[oa]s "
    "count cnt nb nbr nbre cantidad "
    "(number|no|num|numero|nro|n)_(of|de|d)(?=_(*s|people|hh)(_|$))",
    "patient": f"co_?pay* co_?pago* co_?paiement coinsurance coaseguro ticket_moderateur "
    f"cuota_moderadora out_of_pocket reste_a_charge (by|par|por)_((the|le|la|l|el)_)?{_PAYER} "
    f"(part|parte|share|portion|charge|cargo|aporte)_{_OF}{_PAYER} user_fees? "
    f"{_PAYER}_(s_)?(share|part|portion|pays)",
    "deductible": "deduct* deducible excess franchise franquicia",
    "cover": "(sum|value|amount)_(insured|assured) (insured|assured|cover*)_(sum|value) "
    "insured_amount (capital|somme|valeur|montant|suma|valor|monto)_(assure*|asegurad*|garanti*) "
    "(veh*|car|property|house|market|asset)_value (valeur|valor)_(du_|del_)?(veh*|bien) tiv "
    "coverage cov",
    "limit": "limits? limite ceiling cap plafond tope techo max*",
    "subsidy": "subsid* subvention* subvencion* grants?",
    "reserve": "reserves? reservas? savings? epargnes? ahorros? balances? soldes? saldos? capital "
    "surplus provisions? outstanding cumul* acumulad* running ytd",
    "dues": _DUES,
    "income": f"{_BOOKS} (money|cash|paid|amount)_in$ ^in$ income receipts recettes? entrees?$ "
    "encaiss* ingresos entradas? ^ingreso$ salary salaire salario recover* recours",
    "refused": _UNPAID,
    "joining": "birth* born dob naissance nee?_le nacimiento nac join* enrol* since depuis "
    "expir* vencimiento echeance renew* inception effective bind effet vigencia membership "
    "affiliation souscription inscription "
    "start export* print* extract* updated",
    "spread": "spread cv coefficient_(of|de)_variation coeficiente_de_variacion dispersion",
    "shock": "shocks? chocs? choques?",
    "exposure": "expos* expo (policy|member|household|person|life|car)_(years|months) "
    "(years|months|days)_(covered|insured|of_cover|at_risk) duration "
    "(annees|mois|jours|anos|meses|dias)_(de_)?(couvert*|cubiert*|cobertura|assur*|asegurad*)",
    "scheme": "schemes? insurer insurance mutuelle mutual* mutua aseguradora? seguro assureur "
    "assurance caisse fund fonds fondo society pool prise?s?_en_charge covered couvert cubierto",
    "paid": "paid pay_?outs? payments? payee?s? paiements? pagad[oa]s? pagos? bezahlt gezahlt "
    "rembours* reembols* reimburs* remunerat* benefits? indemn* compensa* prestation prestacion "
    "beneficio auxilio secours versee?s? reglee?s? reglements? disburs* desembols* decaiss* "
    "liquidado abonado settlement assistance aide ayuda out sorties? depenses? egresos? salidas?",
    "approved": "approved approuve* aprobad* settled allowed accord* accept* aceptad* autoriz* "
    "otorgad* entregad* octroy* granted awarded reconocido payable net neto",
    "asked": "claimed billed bills? invoiced asked requested charges? charged factur(e|ee|es|ado) "
    "reclam(e|ee|es|ado) demandee? solicitado declar(e|ado) submitted estimat* gross brut bruto",
    "mean": "average avg mean moyen* promedio medi[oa] severity severite severidad typical "
    "(per|par|por)_(claim|case|sinistre|siniestro|cas|caso) unit* unitaire",
    "invoice": "invoice facture factura dossier expediente folio ref reference referencia file "
    "case caso voucher",
    "claims": "claims losses sinistres siniestros reclamos reclamaciones cases cas casos deaths "
    "defunciones fallecimientos funerals events eventos visits visites visitas consultations "
    "consultas admissions hospitali[sz]ations episodes atenciones prestations prestaciones "
    "dossiers expedientes accidents incidents demandes solicitudes",
    "claim": "claim clm loss sinistre siniestro reclamo reclamacion reclamation schaden incurred "
    "demande solicitud damages? dommages?",
    "event": "incident event evento evenement accident* occur* surven* ocurr* service servicio "
    "soins? care treatment atencion consult* visit* admission death deces defuncion "
    "fallecimiento funeral",
    "later": "report* notif* aviso denuncia declaration closed? closing cloture cierre process* "
    "entered saisie recorded registro end fin discharge received reception",
    "frequency": "freq* frecuencia lambda λ incidence incidencia probabili* chance",
    "rate": "rates? ratio taux tasa percent* pct pourcent* porcent* % ‰",
    "total": "totals? totale totaux totales sum",
    "summary": "summary resume resumen synthese recap* bilan pivot budget presupuesto",
    "amount": "amounts? amt montants? mnt montos? importes? importo betrag bedrag kiasi jumlah "
    "сумма مبلغ somme suma cuantia",
    "cost": "costs? cst couts? costos? costes? frais gastos? expenses? price prix precio fees?",
    "value": "value valor valeur",
    "size": "size taille tamano",
    "id": "id no nr nro num number numero code codigo n matricule",
    "date": "dates? fecha data datum tarehe tanggal дата تاريخ dt",
    "period": "years? yr months? period* quarter annee mois ano anio mes trimestre exercice "
    "an ejercicio gestion jahr mwaka tahun when time day week semaine semana jour dia fy",
    "status": "status statut estado estatus etat situacion situation hali статус outcome decision "
    "result*",
    "currency": "currency ccy devise monnaie moneda divisa",
    "households": "households families menages familles foyers hogares familias homes hh members "
    "membres miembros socios adherents afiliados asegurados assures insureds policies polices "
    "polizas policyholders holders lives people persons personnes personas "
    "effectifs? beneficiaries "
    "beneficiaires beneficiarios",
    "member": "member membre miembro membro soci[oa] adherente? afiliad[oa] mitglied* mwanachama "
    "anggota участник* (ال)?عضو",
    "group": "group* grupo* grupp* kikundi kelompok группа",
    "person": "policy* police poliza insured insuree claimant client* customer beneficiar* farmer "
    "beneficiaire assuree? asegurad[oa] household hogar menage foyer family famille familia who "
    "patient paciente contract contrat contrato titular deceased defunt",
    "place": "villages? branch region entity district zone zona area ward commun* comunidad "
    "pueblo aldea vereda barrio quartier localit* localidad sucursal agence section associa* "
    "asociacion coop*",
    "name": "names? noms? nombres nome jina nama",
    # In Spanish a name, and in French a number.
    "nombre": "nombre",
    "ledger": "transactions? transaccion operations? operacion movement mouvement movimiento "
    "entry ecriture dr_(/_)?cr sens",
    "kind": "types? tipo kind nature naturaleza categor* class* clase rubrique rubro",
    "detail": "descrip* details? detalles? particulars libelle concepto narrati* motif motivo "
    "reason causes? causa items? remarks? notes? comment* observa* objet memo designation glosa "
    "purpose diagnos*",
    "other": "ages? edad phone tel* mobile celular days jours dias delay delai qty quantit* zip "
    "postal postcode score sex sexe sexo gender genero previous prior past anterieur* previ[oa]s? "
    "histor* products? produits? productos? plan page line ligne linea row index "
    "rownames unnamed method mode",
}

# What a cell may say of its row.
ROWS = {
    "unclear": "^cancelad[oa]s?$",  # In Latin America, "paid".
    "unpaid": f"{_UNPAID} (not|non|no|pas)_(yet_)?(paid|pay*|pag*|approv*|approu*|aprob*|cover*|"
    "couvert*|cubiert*|eligible|regle*|rembours*|procede|accept*) pending pendientes? en_attente "
    "por_pagar a_payer "
    "awaiting on_hold under_review en_(revision|tramite|instance|espera) sans_suite abandon* "
    "(without|sans|sin)_(pay*|paie*|pag*) duplicate* doublon duplicad*",
    "refund": "refunds? reversals? ^recover(y|ies)$ overpay* extourne contre_?passation "
    "^annulation$ trop_percu ^recours$ devolucion* revers[oi]n? reversion ^anulacion$ recupero",
    "other": f"{_DUES} {_BOOKS} ^(in|income|receipts?|recettes?|entrees?|ingresos?|entradas?)$ "
    "encaiss* savings? epargne ahorros? donations? dons? donacion* subvention subsidy fines? "
    "amendes? multas? bank_(charges?|fees?) frais_(bancaires?|de_gestion|de_tenue) admin* "
    "(gastos?|comision*)_bancari* stationery fournitures papeleria salar* salaire* sueldos? rent "
    "loyer alquiler",
    "claim": "claims? benefits? pay_?outs? sinistres? prestations? indemn* siniestros? reclam* "
    "prestacion* beneficios? auxilios? secours rembours* reembols* reimburs*",
    "cause": "funer* burial death deces obseques sepelio fallec* defuncion ill* sick* maladie "
    "enfermedad hospi* clini* medic* soins health sante salud consult* pharma* farmac* matern* "
    "accouchement parto accident* fire incendi* theft vol robo flood inond* inund* drought "
    "secheresse sequia assistance aide ayuda surgery chirurgie cirugia",
    "paid": "paid payments? payee?s? paiements? pagad* pagos? settled closed? approved approuve* "
    "aprobad* accept* aceptad* accord* regle* clos* clotur* cerrad* liquid* valid* complete* "
    "(re_?)?open* ouverte? abiert* en_cours processed trait* termin* finali* partial* partiel* "
    "decaiss* desembols* disburs* "
    "parcial* ok done versee? ^(out|expenses?|sorties?|depenses?|egresos?|salidas?|gastos?)$",
    "yes": "^(yes|y|oui|si|true|vrai|verdadero|1|x)$",
    "no": "^(no|n|non|false|faux|falso|0)$",
}

_FILLERS = re.compile(
    r"\b(?:of|the|in|by|to|for|per|each|de|du|des|d|l|la|le|les|en|par|del|el|por|a|al|s|share|"
    r"part|parte|portion|made|lodged)\b|[()/¤]"
)


class Vocabulary:
    """Finds the ideas in plain words."""

    def __init__(self, entries: Mapping[str, str]) -> None:
        self._entries = entries
        self._patterns: dict[str, re.Pattern[str]] = {}

    def read(self, words: str) -> tuple[frozenset[str], str]:
        """The ideas, and the words that stand for none of them."""
        if not self._patterns:
            self._patterns = {idea: _compiled(text) for idea, text in self._entries.items()}
        found = set()
        for idea, pattern in self._patterns.items():
            # A mark keeps the place, so that what is left is not taken for the whole text.
            words, hits = pattern.subn("·", words)
            if hits:
                found.add(idea)
        return frozenset(found), " ".join(_FILLERS.sub("", words).replace("·", "").split())


def _compiled(text: str) -> re.Pattern[str]:
    ways = "|".join(word.replace("*", r"\w*").replace("_", " ") for word in text.split())
    return re.compile(rf"(?<!\w)(?:{ways})(?!\w)")


HEADING_WORDS, ROW_WORDS = Vocabulary(HEADINGS), Vocabulary(ROWS)
